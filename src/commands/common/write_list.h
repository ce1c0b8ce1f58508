/* The writes of one `set` or `press`. A command checks and adds them all; then the list gets
 * every agreement, and only then writes. */
#ifndef COMMANDS_COMMON_WRITE_LIST_H
#define COMMANDS_COMMON_WRITE_LIST_H

#include "commands/job.h"

/* Start with {0}. */
struct write_list {
    struct order *items;
    size_t count;
    struct arena arena;
};

/* `value` is NULL for a key. A secret's value is asked for later. */
void write_list_add(struct write_list *list, const struct control *control,
                    const struct value *value);
/* Shows each outcome as it comes, and sets the document: an array of them. */
enum status write_list_send(struct write_list *list, struct job *job);
/* Wipes the values. */
void write_list_free(struct write_list *list);
/* An item of that array, for a write that the job's failure kept from being tried. */
json_t *write_list_json_of_unsent(const struct job *job, const char *name);

#endif
