/* Loads how to talk to the projector: the sections [link], [silence], [timing] and [frames]. */
#include "model/load/steps.h"

#include "base/text.h"
#include "frame/delimited.h"
#include "model/load/binary.h"

#define LOGIN_AS_WORD(kind, name) #name,

static void load_serial(const struct reader *reader)
{
    struct loader *loader = reader->loader;
    struct model *model = loader->model;
    struct error cause;
    model->line = LINE_DEFAULT;
    const struct ini_entry *bauds = reader_find(reader, "baud");
    for (char *rest = loader_copy(loader, bauds ? bauds->value : "9600"); rest;) {
        unsigned *baud = ARENA_PUSH(&model->arena, model->bauds, model->baud_count);
        if (!line_parse_baud(baud, text_next_item(&rest, ','), &cause))
            loader_fail(loader, bauds, "%s", cause.message);
    }
    model->line.baud = model->bauds[0];
    const struct ini_entry *shape = reader_find(reader, "line");
    if (shape && !line_parse_shape(&model->line, shape->value, &cause))
        loader_fail(loader, shape, "%s", cause.message);
}

static void load_login(const struct reader *reader)
{
    static const char *const logins[] = {"none", LOGIN_SCHEMES(LOGIN_AS_WORD) NULL};
    struct model *model = reader->loader->model;
    model->opening = reader_bytes(reader, "opening");
    model->opening_reply = reader_bytes(reader, "opening-reply");
    bool has_opening = model->opening.size > 0;
    model->login = (enum login_kind)reader_word(reader, "login", logins,
                                                has_opening ? LOGIN_OPENING : LOGIN_NONE);
    if (has_opening != (model->login == LOGIN_OPENING))
        loader_fail(reader->loader, reader_find(reader, has_opening ? "opening" : "login"),
                    has_opening ? "opening goes with no other login; add 'login = opening'"
                                : "this login needs the key 'opening'");
    if (model->opening_reply.size > 0 && !has_opening)
        loader_fail(reader->loader, reader_find(reader, "opening-reply"),
                    "opening-reply needs the key 'opening'");
}

static void load_silence_advice(struct loader *loader)
{
    struct model *model = loader->model;
    const struct ini_section *section = inifile_section(loader->file, "silence");
    for (size_t i = 0; section && i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        if (text_alike(entry->value, "none"))
            continue;
        *ARENA_PUSH(&model->arena, model->silence_advice, model->silence_advice_count) =
            (struct silence_advice){
                .text = loader_text(loader, entry, entry->value),
                .is_for_serial = !text_after_word(entry->key, "network"),
                .is_for_network = !text_after_word(entry->key, "serial"),
            };
    }
}

static void load_timing(struct loader *loader)
{
    static const char *const keys[] = {
        "timeout",       "gap",          "tries",       "warm-up",    "longest-warm-up",
        "deaf",          "cooling",      "off-lockout", "on-lockout", "network-timeout",
        "signal-change", "courtesy-gap", "power-only",  "off-quiet",  NULL};
    struct timing *timing = &loader->model->timing;
    struct reader reader = reader_of(loader, inifile_section(loader->file, "timing"), keys);
    timing->timeout = usec_max(reader_duration(&reader, "timeout", SECOND), MILLISECOND);
    timing->network_timeout = reader_duration(&reader, "network-timeout", 0);
    timing->gap = reader_duration(&reader, "gap", 0);
    timing->courtesy_gap = reader_duration(&reader, "courtesy-gap", 0);
    timing->tries = (unsigned)reader_number(&reader, "tries", 3, 1, 20);
    timing->warm_up = reader_duration(&reader, "warm-up", 0);
    timing->longest_warm_up =
        reader_duration(&reader, "longest-warm-up", usec_max(2 * timing->warm_up, 120 * SECOND));
    timing->deaf = reader_duration(&reader, "deaf", 0);
    timing->power_only = reader_duration(&reader, "power-only", 0);
    timing->signal_change = reader_duration(&reader, "signal-change", 0);
    timing->cooling = reader_duration(&reader, "cooling", 0);
    timing->off_quiet = reader_duration(&reader, "off-quiet", 0);
    timing->off_lockout = reader_duration(&reader, "off-lockout", 0);
    timing->on_lockout = reader_duration(&reader, "on-lockout", 0);
}

/* Takes the words of --eol too, so `end = cr` is the byte 0D and not two letters. */
static struct span read_end(struct loader *loader, const struct ini_entry *entry, const char *text)
{
    struct span end;
    return delimited_end_from_word(&end, text) ? end : loader_bytes(loader, entry, text);
}

static void load_framing(struct loader *loader)
{
    static const char *const keys[] = {
        "prefix",       "suffix",       "end",         "reply-end",
        "prompt",       "padding",      "echo",        "any-case",
        "sync",         "error ",       "busy",        "resend",
        "reply-prefix", "unit-ids",     "unit-id-at",  "prefix-without-id",
        "length",       "reply-length", "checksum",    "reply-checksum",
        "start",        "reply-start",  "ignore",      "reply-ignore",
        "optional-end", "unsupported",  "doubt-first", NULL};
    struct model *model = loader->model;
    struct framing *framing = &model->framing;
    struct reader reader = reader_of(loader, inifile_section(loader->file, "frames"), keys);
    if (binary_is_chosen(loader)) {
        binary_load_frames(&reader);
        return;
    }
    model->grammar = (struct grammar){
        .prefix = reader_bytes(&reader, "prefix"),
        .suffix = reader_bytes(&reader, "suffix"),
        .reply_prefix = reader_bytes(&reader, "reply-prefix"),
        .prompt = reader_bytes(&reader, "prompt"),
        .padding = reader_bytes(&reader, "padding"),
        .echoes = reader_bool(&reader, "echo", false),
        .any_case = reader_bool(&reader, "any-case", false),
    };
    *framing = (struct framing){.opening = model->grammar.prefix,
                                .prompt = model->grammar.prompt,
                                .is_text = model->control_count > 0};
    if (reader_bool(&reader, "optional-end", false) && reader_need(&reader, "suffix"))
        framing->closing = model->grammar.suffix;
    const struct ini_entry *end = ini_find(reader.chain[0], "end");
    *framing = delimited_with_end(*framing, read_end(loader, end, end ? end->value : "cr"));
    /* A lone `none` takes an inherited list away. Where there is none to take, it is the list. */
    const struct ini_entry *reply_end = ini_find(reader.chain[0], "reply-end");
    if (reply_end && reply_end->replaces)
        reply_end = reader_find(&reader, "reply-end");
    struct list_items list = loader_split(loader, reply_end, ',');
    struct span *ends = NULL;
    for (size_t i = 0; i < list.count; i++) {
        const char *word = list.items[i].text;
        if (list.items[i].has_quotes)
            continue;
        struct span one = read_end(loader, reply_end, word);
        if (one.size > 0)
            *ARENA_PUSH(&model->arena, ends, framing->reply_end_count) = one;
        else if (text_alike(word, "none"))
            framing->may_lack_reply_end = true;
        else
            loader_fail(loader, reply_end, "reply-end holds an empty terminator");
    }
    framing->reply_ends = ends;
}

void load_link(struct loader *loader)
{
    static const char *const keys[] = {"baud",          "line",          "serial", "tcp-port",
                                       "greeting",      "redial",        "login",  "opening",
                                       "opening-reply", "hang-up-after", NULL};
    struct model *model = loader->model;
    struct reader reader = reader_of(loader, inifile_section(loader->file, "link"), keys);
    load_serial(&reader);
    model->is_network_only = !reader_bool(&reader, "serial", true);
    model->tcp_port = (uint16_t)reader_number(&reader, "tcp-port", 0, 1, UINT16_MAX);
    load_login(&reader);
    model->greeting = reader_bytes(&reader, "greeting");
    model->redials = reader_bool(&reader, "redial", false);
    model->hang_up_after = reader_duration(&reader, "hang-up-after", 0);
    load_silence_advice(loader);
    load_timing(loader);
    load_framing(loader);
}
