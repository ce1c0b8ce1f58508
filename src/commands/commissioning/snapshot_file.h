/* Reads, checks and writes snapshot files. doc/commissioning.md describes the format. */
#pragma once

#include "commands/commissioning/setting_values.h"

enum {
    SNAPSHOT_FORMAT = 1
};

/* The comments by which projcon knows its own files, and whether they are whole. */
#define SNAPSHOT_OPENING "projcon snapshot"
#define SNAPSHOT_CLOSING "end of snapshot"
#define SNAPSHOT_NOT_READ ": not read: "

/* A setting of the file that is not to be used. */
struct omission {
    const char *name;
    const char *value;
    const char *reason;
    bool is_excepted; /* named by --except; otherwise it does not fit the model */
};

/* Owns everything but a model that it was given. */
struct snapshot {
    const char *path;
    const struct model *model; /* that of the stages */
    /* In the order of applying. The last is [settings]; only an undo file has steps before it. */
    struct setting_values *stages;
    size_t stage_count;
    struct omission *omissions;
    size_t omission_count;
    bool is_simulated;           /* its values come from the demo */
    const struct error *warning; /* may be NULL */
    struct model *own_model;
    struct arena arena;
};

/* Checks all of the file against the model that it names. That is `known`, which may be NULL, or
 * else one from the catalog. */
bool snapshot_read(struct snapshot *snapshot, const char *path, const struct model *known,
                   struct error *error);
bool snapshot_parse(struct snapshot *snapshot, struct span bytes, const char *path,
                    const struct model *known, struct error *error);
void snapshot_free(struct snapshot *snapshot);
/* Declares an empty snapshot that is freed when its block ends. */
#define LOCAL_SNAPSHOT(name) __attribute__((cleanup(snapshot_free))) struct snapshot name = {0}

const struct setting_values *snapshot_settings(const struct snapshot *snapshot);
/* Whether a stage before [settings] gives it a value. */
bool snapshot_steps_set(const struct snapshot *snapshot, const struct control *control);
/* Takes the control out of every stage, and lists it among the omissions. An input or mode that
 * steps select stays as `is_required`, or the values of all steps would go to the present one. */
void snapshot_omit(struct snapshot *snapshot, const struct control *control, const char *reason,
                   bool is_excepted);
bool snapshot_check_family(const struct snapshot *snapshot, const struct model *model,
                           struct error *error);
/* Moves it to another model of its family, omitting what that lacks. */
bool snapshot_fit(struct snapshot *snapshot, const struct model *model, struct error *error);

/* Reads a value as a snapshot holds it: a choice that the unit only reports is fine too. */
bool snapshot_parse_value(struct value *value, const struct control *control, const char *text,
                          struct error *error);

/* `stages` are as in a struct snapshot; the last also gives the serial number and lamp hours, where
 * known. `purpose` is a line for whoever opens the file. */
void snapshot_compose(struct buffer *out, const struct setting_values *stages, size_t stage_count,
                      const char *purpose, bool is_simulated);
/* What [snapshot] records of the unit, besides its model. Ends in ROLE_NONE. */
extern const enum role snapshot_heading_roles[];
/* Now, as "2026-01-31T14:02:11+01:00". Returns `out`. */
const char *snapshot_date(char *out, size_t capacity);
#define SNAPSHOT_DATE() snapshot_date((char[32]){0}, 32)
