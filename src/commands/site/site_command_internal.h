/* What site_command.c and the files of its steps share. */
#pragma once

#include "commands/commissioning/snapshot_file.h"
#include "commands/site/runner.h"

enum site_table_kind {
    SITE_TABLE_NONE,
    SITE_TABLE_STATUS,
    SITE_TABLE_VALUES, /* a column for each argument */
};

/* What a command is to a site. */
struct site_rule {
    const struct subcommand *subcommand;
    enum site_table_kind table;
    const char *file_ending;                       /* see struct site_order */
    bool (*writes)(const struct options *options); /* NULL if it never does */
    bool compares;
    bool takes_snapshot; /* so it is only for the units of that family */
    bool has_front_page;
};

struct site_command {
    struct job *job;
    const struct site_rule *rule;
    bool writes;
    struct site site;
    struct site_order order;
    struct snapshot snapshot;
    struct buffer questions; /* a line each */
};

/* site_prepare.c */

/* Checks the arguments, makes the folders, and asks the one question, if there is any. */
enum status site_prepare(struct site_command *self);

/* site_run.c */

void site_skip_if_other_family(const struct site_command *self, size_t index);
/* Runs the order on each unit that has no result yet. */
void site_run_remaining(struct site_command *self);

/* site_answer.c */

/* In the command's folder, with its ending. The caller frees it. */
char *site_file_path(const struct site_command *self, const char *file_name);
void site_give_result(const struct site_command *self);
enum status site_write_front_page(const struct site_command *self);
