#include "link/login/filter.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "link/login/scheme.h"

/* How long the start of a line is held back for its rest. */
#define REPLY_HOLD_TIME (100 * MILLISECOND)
#define REQUEST_HOLD_TIME SECOND

enum {
    MIN_DIGEST = 16, /* a faulty one may lack some digits, and is a secret still */
    MAX_PIN = 8,
    TAIL_SIZE = 16, /* no phrase with a demand is longer */
};

/* The start of one side's current line. */
struct line_start {
    struct frame held;
    usec first_at;
    usec last_at;
    bool is_passing; /* the rest of the line is no part of a login */
    bool swallows_lf;
};

struct login_filter {
    const struct login_scheme *usual;
    struct login_filter_outputs outputs;
    struct line_start lines[2]; /* by enum wire_side */
    uint8_t tail[TAIL_SIZE];    /* the latest from the projector, however slowly it came */
    enum login_demand awaited;  /* from the control system now; never LOGIN_DEMANDS_DIGESTS */
    uint8_t request_start;      /* ends an awaited digest */
    size_t digest_size;         /* 0 until a challenge or a digest has been seen */
    bool saw_login;
    bool saw_request;
    bool was_prompted;
    bool gave_pin_unasked;
    struct frame password; /* while it may still come back as an echo */
    size_t echoed;
};

struct login_filter *login_filter_new(enum login_kind usual,
                                      const struct login_filter_outputs *outputs)
{
    struct login_filter *filter = xcalloc(1, sizeof *filter);
    filter->usual = login_scheme(usual);
    filter->outputs = *outputs;
    return filter;
}

void login_filter_free(struct login_filter *filter)
{
    if (filter)
        memory_wipe(filter, sizeof *filter);
    free(filter);
}

/* The phrase of any scheme that `line` starts with. With `may_be_part`, also one that starts with
 * `line`. */
static const struct login_phrase *find_phrase(const struct login_filter *filter,
                                              enum wire_side side, struct span line,
                                              bool may_be_part)
{
    for (enum login_kind kind = LOGIN_NONE + 1; kind < LOGIN_KIND_COUNT; kind++) {
        for (const struct login_phrase *phrase = login_scheme(kind)->phrases; phrase->start;
             phrase++) {
            struct span start = span_of(phrase->start);
            if (phrase->side == side && (filter->was_prompted || !phrase->needs_prompt) &&
                (span_starts(line, start, true) || (may_be_part && span_starts(start, line, true))))
                return phrase;
        }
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

/* 0 where no digest is expected. */
static size_t expected_digest_size(const struct login_filter *filter, enum wire_side side)
{
    return filter->digest_size > 0 || side == WIRE_REPLY ? filter->digest_size
                                                         : filter->usual->digest_size;
}

static bool may_be_digest(const struct login_filter *filter, enum wire_side side, struct span line)
{
    return line.size <= expected_digest_size(filter, side) && is_number(line, 16);
}

static bool may_be_pin(const struct login_filter *filter, enum wire_side side, struct span line)
{
    return side == WIRE_REQUEST && !filter->saw_request && filter->usual->takes_pin &&
           line.size <= MAX_PIN && is_number(line, 10);
}

static enum login_demand awaited_from(const struct login_filter *filter, enum wire_side side)
{
    return side == WIRE_REQUEST ? filter->awaited : LOGIN_DEMANDS_NOTHING;
}

static void remember_password(struct login_filter *filter, struct span password)
{
    filter->echoed = password.size > 1 ? filter->echoed : 0;
    frame_set(&filter->password, password);
}

/* Takes `byte` if the line may be part of a login with it. */
static bool hold(struct login_filter *filter, enum wire_side side, uint8_t byte, usec now)
{
    struct line_start *start = &filter->lines[side];
    enum login_demand awaited = awaited_from(filter, side);
    if (login_is_line_end(byte) ||
        (awaited == LOGIN_DEMANDS_DIGEST_NEXT && byte == filter->request_start))
        return false;
    if (start->held.size == FRAME_MAX)
        return awaited != LOGIN_DEMANDS_NOTHING;
    start->held.data[start->held.size] = byte;
    struct span line = {start->held.data, start->held.size + 1};
    if (awaited == LOGIN_DEMANDS_PASSWORD || may_be_pin(filter, side, line))
        remember_password(filter, line);
    else if (awaited == LOGIN_DEMANDS_NOTHING && !find_phrase(filter, side, line, true) &&
             !may_be_digest(filter, side, line))
        return false;
    start->first_at = start->held.size++ == 0 ? now : start->first_at;
    start->last_at = now;
    return true;
}

static void show(struct login_filter *filter, enum wire_side side, struct span text,
                 struct span end, const char *meaning, const char *warning)
{
    LOCAL_BUFFER(bytes);
    buffer_add(&bytes, text);
    buffer_add(&bytes, end);
    struct link_event event = {
        .kind = side == WIRE_REQUEST ? LINK_SETUP_SENT : LINK_SETUP_RECEIVED,
        .time = filter->lines[side].last_at,
        .bytes = buffer_span(&bytes),
        .text = meaning,
    };
    filter->saw_login = true;
    filter->outputs.on_login(filter->outputs.context, &event);
    if (warning)
        filter->outputs.on_login(
            filter->outputs.context,
            &(struct link_event){.kind = LINK_WARNING, .time = event.time, .text = warning});
}

/* Shows what was held if it is part of a login. `end` is the line end that follows, if any. */
static bool show_login(struct login_filter *filter, enum wire_side side, struct span end)
{
    struct span line = frame_span(&filter->lines[side].held);
    struct span mask = span_of(line.size > 0 ? LOGIN_MASK : "");
    enum login_demand awaited = awaited_from(filter, side);
    const struct login_phrase *phrase = find_phrase(filter, side, line, false);
    if (awaited == LOGIN_DEMANDS_PASSWORD || (end.size > 0 && may_be_pin(filter, side, line))) {
        filter->gave_pin_unasked = awaited != LOGIN_DEMANDS_PASSWORD;
        show(filter, side, mask, end, "login: password", NULL);
    } else if ((awaited == LOGIN_DEMANDS_DIGEST_NEXT && line.size > 0) ||
               (line.size >= MIN_DIGEST && may_be_digest(filter, side, line))) {
        struct error warning;
        filter->digest_size = expected_digest_size(filter, side);
        error_set(&warning, "that was no digest, which has %zu hex digits", filter->digest_size);
        bool is_good = line.size == filter->digest_size && is_number(line, 16);
        show(filter, side, mask, end, "login: digest", is_good ? NULL : warning.message);
    } else if (phrase) {
        show(filter, side, line, end, phrase->meaning,
             phrase->is_refusal ? "the password is wrong or missing" : NULL);
    } else {
        return false;
    }
    return true;
}

/* Passes on or shows what was held. True if it was part of a login, and then `end` went with it. */
static bool flush_held(struct login_filter *filter, enum wire_side side, struct span end)
{
    struct line_start *start = &filter->lines[side];
    bool is_login = show_login(filter, side, end);
    if (!is_login && start->held.size > 0)
        filter->outputs.on_bytes(filter->outputs.context, side, frame_span(&start->held),
                                 side == WIRE_REQUEST ? start->first_at : start->last_at);
    if (side == WIRE_REQUEST) {
        if (!is_login)
            memory_wipe(&filter->password, sizeof filter->password);
        filter->awaited = LOGIN_DEMANDS_NOTHING;
        filter->saw_request = true;
    }
    memory_wipe(start->held.data, start->held.size);
    start->held.size = 0;
    start->is_passing = !is_login || end.size == 0;
    start->swallows_lf = is_login && span_ends(end, span_of("\r"));
    return is_login;
}

static struct span line_end_at(struct span bytes)
{
    if (span_starts(bytes, span_of("\r\n"), false))
        return span_head(bytes, 2);
    return span_head(bytes, bytes.size > 0 && login_is_line_end(bytes.data[0]) ? 1 : 0);
}

static size_t pass_line(struct login_filter *filter, enum wire_side side, struct span bytes,
                        usec now)
{
    size_t size = login_find_line_end(bytes, 0);
    filter->lines[side].is_passing = size == bytes.size;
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
    struct line_start *start = &filter->lines[side];
    bool is_late_lf = start->swallows_lf && bytes.data[0] == '\n';
    start->swallows_lf = false;
    if (is_late_lf ||
        (side == WIRE_REPLY && start->held.size == 0 && is_password_echo(filter, bytes.data[0])))
        return 1;
    if (start->is_passing && awaited_from(filter, side) == LOGIN_DEMANDS_NOTHING)
        return pass_line(filter, side, bytes, now);
    if (hold(filter, side, bytes.data[0], now))
        return 1;
    struct span end = line_end_at(bytes);
    start->last_at = start->held.size > 0 ? start->last_at : now;
    return flush_held(filter, side, end) ? end.size : 0;
}

static void note_demand(struct login_filter *filter, const struct login_scheme *scheme,
                        enum login_demand demand)
{
    if (demand == LOGIN_DEMANDS_PASSWORD) {
        filter->awaited = filter->gave_pin_unasked ? LOGIN_DEMANDS_NOTHING : demand;
        filter->gave_pin_unasked = false;
        filter->was_prompted = true;
        return;
    }
    filter->digest_size = scheme->digest_size;
    if (demand == LOGIN_DEMANDS_DIGEST_NEXT) {
        filter->awaited = demand;
        filter->request_start = scheme->request_start;
    }
}

/* A demand counts anywhere in a line, as in "Enter PASSWORD:". */
static void look_for_demand(struct login_filter *filter, uint8_t byte)
{
    struct span tail = {filter->tail, TAIL_SIZE};
    memmove(filter->tail, filter->tail + 1, TAIL_SIZE - 1);
    filter->tail[TAIL_SIZE - 1] = byte;
    for (enum login_kind kind = LOGIN_NONE + 1; kind < LOGIN_KIND_COUNT; kind++) {
        const struct login_scheme *scheme = login_scheme(kind);
        for (const struct login_phrase *phrase = scheme->phrases; phrase->start; phrase++) {
            if (phrase->demand != LOGIN_DEMANDS_NOTHING &&
                span_same(span_after(tail, TAIL_SIZE - strlen(phrase->start)),
                          span_of(phrase->start), true))
                note_demand(filter, scheme, phrase->demand);
        }
    }
}

void login_filter_bytes(struct login_filter *filter, enum wire_side side, struct span bytes,
                        usec now)
{
    struct line_start *reply = &filter->lines[WIRE_REPLY];
    /* A prompt or a challenge need not end in a terminator. */
    if (side == WIRE_REQUEST && find_phrase(filter, WIRE_REPLY, frame_span(&reply->held), false))
        reply->is_passing = !flush_held(filter, WIRE_REPLY, span_of(""));
    for (size_t i = 0; side == WIRE_REPLY && i < bytes.size; i++)
        look_for_demand(filter, bytes.data[i]);
    while (bytes.size > 0)
        bytes = span_after(bytes, step(filter, side, bytes, now));
}

bool login_filter_release(struct login_filter *filter, enum wire_side side)
{
    if (awaited_from(filter, side) != LOGIN_DEMANDS_NOTHING)
        return false;
    flush_held(filter, side, span_of(""));
    return true;
}

static usec side_deadline(const struct login_filter *filter, enum wire_side side)
{
    const struct line_start *start = &filter->lines[side];
    /* A secret may be typed by hand, slowly, so it is held back without a time limit. */
    if (start->held.size == 0 ||
        (side == WIRE_REQUEST &&
         (filter->digest_size > 0 || filter->awaited != LOGIN_DEMANDS_NOTHING)))
        return NEVER;
    return start->last_at + (side == WIRE_REQUEST ? REQUEST_HOLD_TIME : REPLY_HOLD_TIME);
}

void login_filter_tick(struct login_filter *filter, usec now)
{
    for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++) {
        if (now >= side_deadline(filter, side))
            filter->lines[side].is_passing = !flush_held(filter, side, span_of(""));
    }
}

usec login_filter_deadline(const struct login_filter *filter)
{
    return usec_min(side_deadline(filter, WIRE_REQUEST), side_deadline(filter, WIRE_REPLY));
}

void login_filter_reset(struct login_filter *filter)
{
    for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++) {
        if (filter->lines[side].held.size > 0)
            flush_held(filter, side, span_of(""));
    }
    *filter = (struct login_filter){.usual = filter->usual, .outputs = filter->outputs};
}

bool login_filter_saw_login(const struct login_filter *filter)
{
    return filter->saw_login || filter->digest_size > 0 || filter->was_prompted;
}
