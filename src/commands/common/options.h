/* The options and words of one command line, whether from the shell or after ":" in the console. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

enum option_id {
    OPTION_PORT,
    OPTION_GROUP,
    OPTION_PROJECTORS,
    OPTION_MODEL,
    OPTION_BAUD,
    OPTION_LINE,
    OPTION_EOL,
    OPTION_CHECKSUM,
    OPTION_TIMEOUT,
    OPTION_UNIT_ID,
    OPTION_DEMO,
    OPTION_CAPTURE,
    OPTION_READ_ONLY,
    OPTION_PASSWORD_FILE,
    OPTION_USER,
    OPTION_JSON,
    OPTION_CSV,
    OPTION_YES,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_HEX,
    OPTION_BYTES,
    OPTION_FROM,
    OPTION_PLAIN,
    OPTION_DRY_RUN,
    OPTION_EXCEPT,
    OPTION_SITE,
    OPTION_ROOM,
    OPTION_TECHNICIAN,
    OPTION_NOTE,
    OPTION_EXPECT,
    OPTION_CHECK_INPUTS,
    OPTION_LISTEN,
    OPTION_STATE,
    OPTION_SPEED,
    OPTION_FAULT,
    OPTION_COUNT,
};

enum option_scope {
    SCOPE_LINK,    /* fixed when projcon starts */
    SCOPE_ANY,     /* for every command */
    SCOPE_COMMAND, /* for the commands that list it */
};

struct option_info {
    const char *name;
    char letter;          /* 0 for none */
    const char *argument; /* NULL for a flag */
    enum option_scope scope;
    const char *help; /* NULL where a command's usage or another option explains it */
};

extern const struct option_info option_infos[OPTION_COUNT];

/* Whether its value is always a file's path. */
bool option_names_file(enum option_id id);

struct overrides;
/* Checks a value. One that overrides the model's is also stored in `overrides`. */
bool option_parse_value(struct overrides *overrides, enum option_id id, const char *value,
                        struct error *error);

struct texts {
    const char **items;
    size_t count;
};

/* Owns its texts. Start with {0}. */
struct options {
    struct texts given[OPTION_COUNT]; /* every value, in order; "" for a flag */
    struct texts words;               /* the command and its arguments */
    char **owned;                     /* every text, to be wiped: a word may be a password */
    size_t owned_count;
    struct arena arena;
};

/* `arguments` does not hold the program's name. Not for two threads at once. */
bool options_parse(struct options *options, const char *const *arguments, size_t count,
                   struct error *error);
/* For a line typed in the console, without its colon. */
bool options_parse_line(struct options *options, const char *line, struct error *error);
/* Checks the value, and adds it. */
bool options_add(struct options *options, enum option_id id, const char *value,
                 struct error *error);
void options_add_word(struct options *options, const char *word);
/* Adds all the options and words of `from`. */
void options_copy(struct options *to, const struct options *from);
void options_remove(struct options *options, enum option_id id);
void options_free(struct options *options);

bool options_has(const struct options *options, enum option_id id);
/* The last value given, or NULL. */
const char *options_text(const struct options *options, enum option_id id);
