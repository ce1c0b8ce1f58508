/* The writes of one `set` or `press`. A command checks and adds them all; then the list gets
 * every agreement, and only then writes. */
#pragma once

#include "commands/common/job.h"

/* Start with the job, and the rest zero. */
struct write_list {
    struct job *job;
    struct listed_write {
        const char *name;     /* as typed */
        struct order order;   /* a secret's value is asked for later */
        const char *unparsed; /* a value that the unit can look up only once it is on, or NULL */
    } * items;
    size_t count;
};

/* Returns the item to fill in. Add every name even after a failure, as the document lists all. */
struct listed_write *write_list_add(struct write_list *list, const char *name);
/* Sends the writes if `status`, that of checking them, is STATUS_DONE. Shows each outcome as it
 * comes, and sets the document: an array of them. Then it wipes the values. */
enum status write_list_finish(struct write_list *list, enum status status);
