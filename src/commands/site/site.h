/* The projectors that -g or --projectors names. Opening a site checks them, and opens no port. */
#pragma once

#include "base/inifile.h"
#include "commands/common/job.h"
#include "output/site_result.h"

#define SITE_FRONT_PAGE "index"

enum {
    SITE_MAX_UNITS = 5000,
    SITE_MAX_AT_ONCE = 256, /* more would cost memory and gain little */
};

struct site_unit {
    struct selection selection;
    const struct ini_section *profile; /* NULL for a projector that -p names */
    const char *file_name;             /* safe, and unlike any other unit's; without an ending */
    size_t port_index;                 /* of the first unit that has the same port */
    bool is_login_refused;             /* another try could lock the technician out */
};

/* It points into itself, so it cannot be moved. */
struct site {
    struct site_unit *units;
    struct site_row *rows; /* for each unit, the result of the last command */
    size_t count;
    const char *title;

    const struct options *command_line;
    struct options shared; /* what the command line says to every unit */
    struct inifile file;
    struct arena arena;
};

bool site_is_named(const struct options *options);
/* Tells the user of each mistake. Without -g or --projectors, the site is the one projector of the
 * command line. Call site_free() whether or not it succeeds. */
enum status site_open(struct site *site, const struct job *job);
void site_free(struct site *site);

struct site_rows site_rows(const struct site *site);
/* Appends which of them are simulated, if any is. */
void site_add_demo_note(struct buffer *out, const struct site *site);
size_t site_count_rows(const struct site *site, enum site_row_state state);
/* Makes the folder of --capture, if that was given. */
bool site_prepare_captures(const struct site *site, struct error *error);
/* Closes its port, and forgets a password that was refused. `problem` counts if none was open. */
void site_close_unit(struct site_unit *unit, enum link_problem problem);
/* After a console: closes the unit, and builds its selection anew if that has been moved to another
 * projector, or to a model that reads nothing. */
bool site_restore_unit(struct site *site, size_t index, struct error *error);
/* A row that says only which projector it is. */
struct site_row site_blank_row(const struct site *site, size_t index);
