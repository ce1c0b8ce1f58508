/* A list to pick a file from, or to name a new one in. */
#pragma once

#include "ui/shell/dialog.h"

struct file_request {
    const char *title;
    const char *ending; /* ".ini": only such files are listed, and a typed name is given it */
    /* What happens to a file that exists, such as "replace". NULL when it is only read, and no new
     * name is offered. */
    const char *overwrite;
    void (*done)(void *context, const char *path); /* not called if the user cancels */
};

/* `request` must outlive the list. A new name is made of `subject` and the date; where that is
 * empty, of the profile's or the model's name. */
struct dialog *file_list_open(struct shell *shell, const struct file_request *request,
                              void *context, const char *subject);
