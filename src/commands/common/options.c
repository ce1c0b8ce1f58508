#include "commands/common/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "commands/common/words.h"
#include "frame/delimited.h"
#include "link/link.h"
#include "model/overrides.h"

enum {
    FIRST_LONG_CODE = 256,
    MAX_TIMEOUT_MS = 600000,
    MAX_SPEED = 100000,
};

const struct option_info option_infos[OPTION_COUNT] = {
    [OPTION_PORT] = {"port", 'p', "PORT", SCOPE_LINK,
                     "device, profile, tcp://HOST[:PORT], telnet://HOST:PORT"},
    [OPTION_GROUP] = {"group", 'g', "NAME", SCOPE_LINK, "every profile of that group, or all"},
    [OPTION_PROJECTORS] = {"projectors", 0, "FILE", SCOPE_LINK,
                           "every row of a spreadsheet, saved as CSV"},
    [OPTION_MODEL] = {"model", 'm', "MODEL", SCOPE_LINK,
                      "a model's id, name or file; left out, it is detected"},
    [OPTION_BAUD] = {"baud", 'b', "N", SCOPE_LINK, "the baud rate, if not the model's"},
    [OPTION_LINE] = {"line", 0, "8N1", SCOPE_LINK, "data bits, parity and stop bits"},
    [OPTION_EOL] = {"eol", 0, "END", SCOPE_LINK, "the terminator: cr, lf, crlf or none"},
    [OPTION_CHECKSUM] = {"checksum", 0, "NAME", SCOPE_LINK,
                         "with -m raw, append one: sum, xor, crc16-modbus, ..."},
    [OPTION_TIMEOUT] = {"timeout", 0, "MS", SCOPE_LINK, "how long to wait for a reply"},
    [OPTION_UNIT_ID] = {"unit-id", 0, "ID", SCOPE_LINK,
                        "the unit's address; left out, any unit is reached"},
    [OPTION_DEMO] = {"demo", 0, NULL, SCOPE_LINK, "use a built-in simulated projector"},
    [OPTION_CAPTURE] = {"capture", 0, "FILE", SCOPE_LINK, "append the trace to FILE"},
    [OPTION_READ_ONLY] = {"read-only", 0, NULL, SCOPE_LINK, "refuse everything but known reads"},
    [OPTION_PASSWORD_FILE] = {"password-file", 0, "FILE", SCOPE_LINK,
                              "the network password; or set PROJCON_PASSWORD"},
    [OPTION_USER] = {"user", 0, "NAME", SCOPE_LINK, "the user name, where a network login has one"},
    [OPTION_JSON] = {"json", 0, NULL, SCOPE_ANY,
                     "print one JSON document; status and get take --csv too"},
    [OPTION_CSV] = {"csv", 0, NULL, SCOPE_LINK, NULL},
    [OPTION_YES] = {"yes", 'y', NULL, SCOPE_ANY,
                    "agree to a dangerous command, or to replacing a file"},
    [OPTION_HELP] = {"help", 'h', NULL, SCOPE_ANY, "this text, or a command's"},
    [OPTION_VERSION] = {"version", 'V', NULL, SCOPE_LINK, "print the version"},
    [OPTION_HEX] = {"hex", 0, "BYTES", SCOPE_COMMAND, NULL},
    [OPTION_BYTES] = {"bytes", 0, "TEXT", SCOPE_COMMAND, NULL},
    [OPTION_FROM] = {"from", 0, "SIDE", SCOPE_COMMAND, NULL},
    [OPTION_PLAIN] = {"plain", 0, NULL, SCOPE_COMMAND, NULL},
    [OPTION_DRY_RUN] = {"dry-run", 0, NULL, SCOPE_COMMAND, NULL},
    [OPTION_EXCEPT] = {"except", 0, "NAMES", SCOPE_COMMAND, NULL},
    [OPTION_SITE] = {"site", 0, "TEXT", SCOPE_COMMAND, NULL},
    [OPTION_ROOM] = {"room", 0, "TEXT", SCOPE_COMMAND, NULL},
    [OPTION_TECHNICIAN] = {"technician", 0, "NAME", SCOPE_COMMAND, NULL},
    [OPTION_NOTE] = {"note", 0, "TEXT", SCOPE_COMMAND, NULL},
    [OPTION_EXPECT] = {"expect", 0, "SNAPSHOT", SCOPE_COMMAND, NULL},
    [OPTION_CHECK_INPUTS] = {"check-inputs", 0, NULL, SCOPE_COMMAND, NULL},
    [OPTION_LISTEN] = {"listen", 0, "SIDE", SCOPE_COMMAND, NULL},
    [OPTION_STATE] = {"state", 0, "STATE", SCOPE_COMMAND, NULL},
    [OPTION_SPEED] = {"speed", 0, "N", SCOPE_COMMAND, NULL},
    [OPTION_FAULT] = {"fault", 0, "NAME", SCOPE_COMMAND, NULL},
};

bool option_names_file(enum option_id id)
{
    return id == OPTION_CAPTURE || id == OPTION_PASSWORD_FILE || id == OPTION_EXPECT ||
           id == OPTION_PROJECTORS;
}

static bool parse_checksum(struct overrides *overrides, const char *value, struct error *error)
{
    LOCAL_BUFFER(names);
    checksum_add_names(&names);
    overrides->has_checksum = true;
    overrides->checksum = checksum_named(value);
    return overrides->checksum || text_alike(value, "none") ||
           error_set(error, "checksum cannot be '%s'; it takes %s or none", value,
                     buffer_text(&names));
}

bool option_parse_value(struct overrides *overrides, enum option_id id, const char *value,
                        struct error *error)
{
    long number = 0;
    char *rest = NULL;
    if (id == OPTION_CHECKSUM)
        return parse_checksum(overrides, value, error);
    if (id == OPTION_UNIT_ID)
        overrides->unit_id = value;
    if (id == OPTION_BAUD)
        return line_parse_baud(&overrides->baud, value, error);
    if (id == OPTION_USER && strlen(value) >= LINK_MAX_USER)
        return error_set(error, "the user name is longer than %d bytes", LINK_MAX_USER - 1);
    if (id == OPTION_LINE)
        return line_parse_shape(&overrides->shape, value, error);
    overrides->has_end |= id == OPTION_EOL;
    if (id == OPTION_EOL && !delimited_end_from_word(&overrides->end, value))
        return error_set(error, "eol cannot be '%s'; it takes cr, lf, crlf or none", value);
    if (id == OPTION_TIMEOUT) {
        if (!text_to_long(value, &number) || number < 1 || number > MAX_TIMEOUT_MS)
            return error_set(error, "timeout cannot be '%s'; it takes 1 to %d milliseconds", value,
                             MAX_TIMEOUT_MS);
        overrides->timeout = number * MILLISECOND;
    }
    double speed = id == OPTION_SPEED ? strtod(value, &rest) : 1;
    if (!(speed >= 0.01 && speed <= MAX_SPEED) || (rest && *rest))
        return error_set(error, "speed cannot be '%s'; it takes 0.01 to %d", value, MAX_SPEED);
    return true;
}

static char *own_text(struct options *options, const char *text)
{
    char *copy = arena_adopt(&options->arena, xstrdup(text));
    *ARENA_PUSH(&options->arena, options->owned, options->owned_count) = copy;
    return copy;
}

static void add_text(struct options *options, struct texts *texts, const char *text)
{
    const char *kept = own_text(options, text);
    *ARENA_PUSH(&options->arena, texts->items, texts->count) = kept;
}

bool options_add(struct options *options, enum option_id id, const char *value, struct error *error)
{
    if (!option_parse_value(&(struct overrides){0}, id, value, error))
        return false;
    add_text(options, &options->given[id], value);
    return true;
}

void options_add_word(struct options *options, const char *word)
{
    add_text(options, &options->words, word);
}

static bool refuse_option(const char *argument, struct error *error)
{
    /* What follows the name could be a password. */
    LOCAL_TEXT(name) = xstrndup(argument, strcspn(argument, "="));
    const char *bare = name + strspn(name, "-");
    struct nearest nearest = {0};
    for (size_t id = 0; id < OPTION_COUNT; id++)
        nearest_offer(&nearest, bare, option_infos[id].name);
    if (nearest.best && nearest.distance == 0 && bare == name + 2)
        return error_set(error, "%s takes no value", name);
    if (nearest.best && strlen(bare) > 1)
        return error_set(error, "unknown option '%s'; did you mean '--%s'?", name, nearest.best);
    return error_set(error, "unknown option '%s'; --help lists them, and '--' ends them", name);
}

static size_t id_of_code(int code)
{
    size_t id = code >= FIRST_LONG_CODE ? (size_t)(code - FIRST_LONG_CODE) : 0;
    while (code < FIRST_LONG_CODE && id < OPTION_COUNT && option_infos[id].letter != code)
        id++;
    return id;
}

/* `code` is from getopt_long(): 1 for a word that is no option. */
static bool add_parsed(struct options *options, int code, const char *argument, struct error *error)
{
    if (code == 1) {
        add_text(options, &options->words, optarg);
        return true;
    }
    if (code == ':')
        return error_set(error, "%s needs a value", argument);
    size_t id = id_of_code(code);
    /* An abbreviation would stop working as soon as another option shared it. */
    if (id == OPTION_COUNT ||
        (code >= FIRST_LONG_CODE && strcspn(argument + 2, "=") != strlen(option_infos[id].name)))
        return refuse_option(argument, error);
    return options_add(options, (enum option_id)id, option_infos[id].argument ? optarg : "", error);
}

bool options_parse(struct options *options, const char *const *arguments, size_t count,
                   struct error *error)
{
    struct option longs[OPTION_COUNT + 1] = {0};
    char letters[2 * OPTION_COUNT + 3] = "-:";
    for (size_t id = 0, used = strlen(letters); id < OPTION_COUNT; id++) {
        const struct option_info *info = &option_infos[id];
        longs[id] = (struct option){info->name, info->argument ? required_argument : no_argument,
                                    NULL, FIRST_LONG_CODE + (int)id};
        if (info->letter)
            letters[used++] = info->letter;
        if (info->letter && info->argument)
            letters[used++] = ':';
    }
    char **argv = arena_array(&options->arena, count + 2, sizeof *argv);
    for (size_t i = 0; i <= count; i++)
        argv[i] = own_text(options, i ? arguments[i - 1] : "projcon");

    optind = 0;
    opterr = 0;
    for (int at = 1, code = 0;
         (code = getopt_long((int)count + 1, argv, letters, longs, NULL)) != -1; at = optind) {
        if (!add_parsed(options, code, argv[at], error))
            return false;
    }
    for (size_t i = (size_t)optind; i <= count; i++)
        add_text(options, &options->words, argv[i]);
    return true;
}

bool options_parse_line(struct options *options, const char *line, struct error *error)
{
    struct texts words = {0};
    LOCAL_BUFFER(word);
    while (words_next(&word, &line, QUOTING_CONSOLE))
        add_text(options, &words, buffer_text(&word));
    return options_parse(options, words.items, words.count, error);
}

static void copy_texts(struct options *options, struct texts *to, const struct texts *from)
{
    for (size_t i = 0; i < from->count; i++)
        add_text(options, to, from->items[i]);
}

void options_copy(struct options *to, const struct options *from)
{
    for (size_t id = 0; id < OPTION_COUNT; id++)
        copy_texts(to, &to->given[id], &from->given[id]);
    copy_texts(to, &to->words, &from->words);
}

void options_remove(struct options *options, enum option_id id)
{
    options->given[id] = (struct texts){0};
}

void options_free(struct options *options)
{
    for (size_t i = 0; i < options->owned_count; i++)
        memory_wipe(options->owned[i], strlen(options->owned[i]));
    arena_free(&options->arena);
    *options = (struct options){0};
}

bool options_has(const struct options *options, enum option_id id)
{
    return options->given[id].count > 0;
}

const char *options_text(const struct options *options, enum option_id id)
{
    const struct texts *given = &options->given[id];
    return given->count > 0 ? given->items[given->count - 1] : NULL;
}
