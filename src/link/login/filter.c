#include "link/login/filter.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "link/login/words.h"

#define REPLY_QUIET (100 * MILLISECOND)
#define REQUEST_QUIET SECOND

enum {
    MIN_DIGEST = 16, /* a faulty one may lack some digits, and is a secret still */
    MAX_PIN = 8,
    TAIL_SIZE = 16,
};

enum awaited {
    AWAITS_NOTHING,
    AWAITS_PASSWORD, /* a whole line */
    AWAITS_DIGEST,   /* whatever stands before the first request */
};

struct phrase {
    enum wire_side side;
    const char *start;
    const char *meaning;
    const char *warning;
};

static const struct phrase phrases[] = {
    {WIRE_REQUEST, MITSUBISHI_CHALLENGE, "login: asking for a challenge", NULL},
    {WIRE_REPLY, PJLINK_OPEN, "greeting: no password needed", NULL},
    {WIRE_REPLY, PJLINK_CHALLENGE, "login: challenge", NULL},
    {WIRE_REPLY, MITSUBISHI_CHALLENGE, "login: challenge", NULL},
    {WIRE_REPLY, PROMPT_QUESTION, "login: asks for the password", NULL},
    {WIRE_REPLY, PROMPT_WELCOME, "login: accepted", NULL},
    {WIRE_REPLY, PJLINK_REFUSAL, "login: refused", "the password is wrong or missing"},
    {WIRE_REPLY, MITSUBISHI_REFUSAL, "login: refused", "the password is wrong or missing"},
};

/* The start of one side's current line. */
struct opening {
    struct frame held;
    usec first_at;
    usec last_at;
    bool is_passing; /* the rest of the line is no part of a login */
    bool swallows_lf;
};

struct login_filter {
    enum login_kind usual;
    struct login_filter_outputs outputs;
    struct opening openings[2]; /* by enum wire_side */
    uint8_t tail[TAIL_SIZE];    /* the latest from the projector, however slowly it came */
    enum awaited awaited;
    bool saw_login;
    bool saw_request;
    bool was_challenged;
    bool was_prompted;
    bool gave_pin_unasked;
    struct frame password; /* while it may still come back as an echo */
    size_t echoed;
};

struct login_filter *login_filter_new(enum login_kind usual,
                                      const struct login_filter_outputs *outputs)
{
    struct login_filter *filter = xcalloc(1, sizeof *filter);
    filter->usual = usual;
    filter->outputs = *outputs;
    return filter;
}

void login_filter_free(struct login_filter *filter)
{
    if (filter)
        memory_wipe(filter, sizeof *filter);
    free(filter);
}

/* The phrase that `line` starts with, or with `may_be_part` also one that it is the start of. */
static const struct phrase *find_phrase(const struct login_filter *filter, enum wire_side side,
                                        struct span line, bool may_be_part)
{
    for (size_t i = 0; i < COUNT_OF(phrases); i++) {
        struct span start = span_of(phrases[i].start);
        if (phrases[i].side == side &&
            (filter->was_prompted || !span_equal(start, span_of(PROMPT_WELCOME))) &&
            (span_starts(line, start, true) || (may_be_part && span_starts(start, line, true))))
            return &phrases[i];
    }
    return NULL;
}

static bool is_number(struct span line, int base)
{
    for (size_t i = 0; i < line.size; i++) {
        if (byte_hex_value(line.data[i]) < 0 || byte_hex_value(line.data[i]) >= base)
            return false;
    }
    return line.size > 0;
}

static bool may_be_digest(const struct login_filter *filter, enum wire_side side, struct span line)
{
    enum login_kind login = side == WIRE_REQUEST ? filter->usual : LOGIN_NONE;
    return (filter->was_challenged || login == LOGIN_PJLINK || login == LOGIN_MITSUBISHI) &&
           line.size <= LOGIN_DIGEST_SIZE && is_number(line, 16);
}

/* Some control systems send the PIN without waiting to be asked. */
static bool may_be_pin(const struct login_filter *filter, enum wire_side side, struct span line)
{
    return side == WIRE_REQUEST && !filter->saw_request && filter->usual == LOGIN_PROMPT &&
           line.size <= MAX_PIN && is_number(line, 10);
}

static enum awaited awaited_from(const struct login_filter *filter, enum wire_side side)
{
    return side == WIRE_REQUEST ? filter->awaited : AWAITS_NOTHING;
}

static void remember_password(struct login_filter *filter, struct span password)
{
    filter->echoed = password.size > 1 ? filter->echoed : 0;
    frame_set(&filter->password, password);
}

/* Takes `byte` if the line may be part of a login with it. */
static bool hold(struct login_filter *filter, enum wire_side side, uint8_t byte, usec now)
{
    struct opening *opening = &filter->openings[side];
    enum awaited awaited = awaited_from(filter, side);
    if (login_is_line_end(byte) || (awaited == AWAITS_DIGEST && byte == '%'))
        return false;
    if (opening->held.size == FRAME_MAX)
        return awaited != AWAITS_NOTHING;
    opening->held.data[opening->held.size] = byte;
    struct span line = {opening->held.data, opening->held.size + 1};
    if (awaited == AWAITS_PASSWORD || may_be_pin(filter, side, line))
        remember_password(filter, line);
    else if (awaited == AWAITS_NOTHING && !find_phrase(filter, side, line, true) &&
             !may_be_digest(filter, side, line))
        return false;
    opening->first_at = opening->held.size++ == 0 ? now : opening->first_at;
    opening->last_at = now;
    return true;
}

static void show(struct login_filter *filter, enum wire_side side, struct span text,
                 struct span end, const char *meaning, const char *warning)
{
    struct buffer bytes = {0};
    buffer_add(&bytes, text);
    buffer_add(&bytes, end);
    struct link_event event = {
        .kind = side == WIRE_REQUEST ? LINK_SETUP_SENT : LINK_SETUP_RECEIVED,
        .time = filter->openings[side].last_at,
        .bytes = buffer_span(&bytes),
        .text = meaning,
    };
    filter->saw_login = true;
    filter->outputs.on_login(filter->outputs.context, &event);
    if (warning)
        filter->outputs.on_login(
            filter->outputs.context,
            &(struct link_event){.kind = LINK_WARNING, .time = event.time, .text = warning});
    buffer_free(&bytes);
}

/* Shows what was held if it is part of a login. `end` is the line end that follows, if any. */
static bool show_login(struct login_filter *filter, enum wire_side side, struct span end)
{
    struct span line = frame_span(&filter->openings[side].held);
    struct span mask = span_of(line.size > 0 ? LOGIN_MASK : "");
    enum awaited awaited = awaited_from(filter, side);
    const struct phrase *phrase = find_phrase(filter, side, line, false);
    if (awaited == AWAITS_PASSWORD || (end.size > 0 && may_be_pin(filter, side, line))) {
        filter->gave_pin_unasked = awaited != AWAITS_PASSWORD;
        show(filter, side, mask, end, "login: password", NULL);
    } else if ((awaited == AWAITS_DIGEST && line.size > 0) ||
               (line.size >= MIN_DIGEST && may_be_digest(filter, side, line))) {
        bool is_good = line.size == LOGIN_DIGEST_SIZE && is_number(line, 16);
        filter->was_challenged = true;
        show(filter, side, mask, end, "login: digest",
             is_good ? NULL : "that was no digest, which has 32 hex digits");
    } else if (phrase) {
        show(filter, side, line, end, phrase->meaning, phrase->warning);
    } else {
        return false;
    }
    return true;
}

/* Lets go of what was held. True if it was part of a login, and then `end` went with it. */
static bool settle(struct login_filter *filter, enum wire_side side, struct span end)
{
    struct opening *opening = &filter->openings[side];
    bool is_login = show_login(filter, side, end);
    if (!is_login && opening->held.size > 0)
        filter->outputs.on_bytes(filter->outputs.context, side, frame_span(&opening->held),
                                 side == WIRE_REQUEST ? opening->first_at : opening->last_at);
    if (side == WIRE_REQUEST) {
        if (!is_login)
            memory_wipe(&filter->password, sizeof filter->password);
        filter->awaited = AWAITS_NOTHING;
        filter->saw_request = true;
    }
    memory_wipe(opening->held.data, opening->held.size);
    opening->held.size = 0;
    opening->is_passing = !is_login || end.size == 0;
    opening->swallows_lf = is_login && span_ends(end, span_of("\r"));
    return is_login;
}

static struct span line_end_at(struct span bytes)
{
    return span_head(bytes, span_starts(bytes, span_of("\r\n"), false)           ? 2
                            : bytes.size > 0 && login_is_line_end(bytes.data[0]) ? 1
                                                                                 : 0);
}

static size_t pass_line(struct login_filter *filter, enum wire_side side, struct span bytes,
                        usec now)
{
    size_t size = 0;
    while (size < bytes.size && !login_is_line_end(bytes.data[size]))
        size++;
    filter->openings[side].is_passing = size == bytes.size;
    size += line_end_at(span_after(bytes, size)).size;
    filter->outputs.on_bytes(filter->outputs.context, side, span_head(bytes, size), now);
    return size;
}

static bool is_password_echo(struct login_filter *filter, uint8_t byte)
{
    bool is_echo =
        filter->echoed < filter->password.size && filter->password.data[filter->echoed] == byte;
    filter->echoed += is_echo;
    return is_echo;
}

/* Deals with the start of `bytes`, and returns how much that was. */
static size_t step(struct login_filter *filter, enum wire_side side, struct span bytes, usec now)
{
    struct opening *opening = &filter->openings[side];
    bool is_late_lf = opening->swallows_lf && bytes.data[0] == '\n';
    opening->swallows_lf = false;
    if (is_late_lf ||
        (side == WIRE_REPLY && opening->held.size == 0 && is_password_echo(filter, bytes.data[0])))
        return 1;
    if (opening->is_passing && awaited_from(filter, side) == AWAITS_NOTHING)
        return pass_line(filter, side, bytes, now);
    if (hold(filter, side, bytes.data[0], now))
        return 1;
    struct span end = line_end_at(bytes);
    opening->last_at = opening->held.size > 0 ? opening->last_at : now;
    return settle(filter, side, end) ? end.size : 0;
}

static bool has_just_said(const struct login_filter *filter, const char *words)
{
    struct span tail = {filter->tail, TAIL_SIZE};
    return span_same(span_after(tail, TAIL_SIZE - strlen(words)), span_of(words), true);
}

static void listen_for_demands(struct login_filter *filter, struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        memmove(filter->tail, filter->tail + 1, TAIL_SIZE - 1);
        filter->tail[TAIL_SIZE - 1] = bytes.data[i];
        if (has_just_said(filter, PROMPT_QUESTION)) {
            filter->awaited = filter->gave_pin_unasked ? AWAITS_NOTHING : AWAITS_PASSWORD;
            filter->gave_pin_unasked = false;
            filter->was_prompted = true;
        } else if (has_just_said(filter, PJLINK_CHALLENGE)) {
            filter->awaited = AWAITS_DIGEST;
            filter->was_challenged = true;
        } else if (has_just_said(filter, MITSUBISHI_CHALLENGE)) {
            filter->was_challenged = true;
        }
    }
}

void login_filter_bytes(struct login_filter *filter, enum wire_side side, struct span bytes,
                        usec now)
{
    struct opening *reply = &filter->openings[WIRE_REPLY];
    /* A prompt or a challenge need not end in a terminator. */
    if (side == WIRE_REQUEST && find_phrase(filter, WIRE_REPLY, frame_span(&reply->held), false))
        reply->is_passing = !settle(filter, WIRE_REPLY, span_of(""));
    if (side == WIRE_REPLY)
        listen_for_demands(filter, bytes);
    while (bytes.size > 0)
        bytes = span_after(bytes, step(filter, side, bytes, now));
}

bool login_filter_release(struct login_filter *filter, enum wire_side side)
{
    if (awaited_from(filter, side) != AWAITS_NOTHING)
        return false;
    settle(filter, side, span_of(""));
    return true;
}

static usec side_deadline(const struct login_filter *filter, enum wire_side side)
{
    const struct opening *opening = &filter->openings[side];
    /* A secret that is typed by hand stays one however long it takes. */
    if (opening->held.size == 0 ||
        (side == WIRE_REQUEST && (filter->was_challenged || filter->awaited != AWAITS_NOTHING)))
        return NEVER;
    return opening->last_at + (side == WIRE_REQUEST ? REQUEST_QUIET : REPLY_QUIET);
}

void login_filter_tick(struct login_filter *filter, usec now)
{
    for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++) {
        if (now >= side_deadline(filter, side))
            filter->openings[side].is_passing = !settle(filter, side, span_of(""));
    }
}

usec login_filter_deadline(const struct login_filter *filter)
{
    return usec_min(side_deadline(filter, WIRE_REQUEST), side_deadline(filter, WIRE_REPLY));
}

void login_filter_reset(struct login_filter *filter)
{
    for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++) {
        if (filter->openings[side].held.size > 0)
            settle(filter, side, span_of(""));
    }
    *filter = (struct login_filter){.usual = filter->usual, .outputs = filter->outputs};
}

bool login_filter_saw_login(const struct login_filter *filter)
{
    return filter->saw_login || filter->was_challenged || filter->was_prompted;
}
