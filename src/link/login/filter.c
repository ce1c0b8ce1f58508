#include "link/login/filter.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "link/login/packets.h"

/* How long the start of a line is held back for its rest. */
#define REPLY_HOLD_TIME (100 * MILLISECOND)
#define REQUEST_HOLD_TIME SECOND

enum {
    MIN_DIGEST = 16,        /* a faulty one may lack some digits, and is a secret still */
    DIGEST_UNIT = 32,       /* the size of every digest is a multiple of this */
    MAX_HEX_IN_REQUEST = 8, /* at its start, as the "00A" of "00AUU" */
    MAX_BINARY_VALUE = 2,   /* the bytes at a binary reply's end that may look like hex digits */
    MAX_PIN = 8,
};

/* The start of one side's current line. */
struct line_start {
    struct frame held;
    usec first_at;
    usec last_at;
    bool is_passing; /* the rest of the line is no part of a login */
    bool swallows_lf;
    bool follows_another; /* it is not the connection's first */
};

struct login_filter {
    /* Kept from one connection to the next. */
    const struct login_scheme *usual;
    struct login_filter_outputs outputs;
    struct span openings[2]; /* by enum wire_side, like the arrays below */
    size_t last_digest_size; /* a control system may send its last digest before the challenge */

    struct packet_finder packets[2];
    struct line_start lines[2];
    struct login_tail tail;    /* from the projector */
    enum login_demand awaited; /* from the control system now; never LOGIN_DEMANDS_DIGESTS */
    const struct login_scheme *demander; /* of the last demand, until it has accepted the answer */
    size_t digest_size;                  /* 0 until a challenge or a digest has been seen */
    bool saw_login;
    bool saw_request;
    bool saw_inquiry; /* as the last request */
    bool gave_pin_unasked;
    struct frame password; /* while it may still come back as an echo */
    size_t echoed;
};

static void start_connection(struct login_filter *filter)
{
    *filter = (struct login_filter){
        .usual = filter->usual,
        .outputs = filter->outputs,
        .openings = {filter->openings[WIRE_REQUEST], filter->openings[WIRE_REPLY]},
        .last_digest_size =
            filter->digest_size > 0 ? filter->digest_size : filter->last_digest_size,
    };
    for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++)
        filter->packets[side] =
            (struct packet_finder){.side = side, .opening = filter->openings[side]};
}

struct login_filter *login_filter_new(const struct link_config *usual,
                                      const struct login_filter_outputs *outputs)
{
    struct login_filter *filter = xcalloc(1, sizeof *filter);
    filter->usual = login_scheme(usual->login);
    filter->openings[WIRE_REQUEST] = usual->opening;
    filter->openings[WIRE_REPLY] = usual->opening_reply;
    filter->outputs = *outputs;
    start_connection(filter);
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
    bool may_be_nonce = !filter->lines[side].follows_another && !filter->saw_request &&
                        line.size <= LOGIN_NONCE_SIZE;
    for (enum login_kind kind = LOGIN_NONE; kind < LOGIN_KIND_COUNT; kind++) {
        const struct login_scheme *scheme = login_scheme(kind);
        for (const struct login_phrase *phrase = scheme->phrases; phrase && phrase->start;
             phrase++) {
            if (phrase->side != side || (phrase->needs_prompt && filter->demander != scheme) ||
                (login_is_bare_nonce(phrase) && !may_be_nonce))
                continue;
            size_t size = login_match(phrase->start, line);
            if (!phrase->start[size] || (may_be_part && size == line.size))
                return phrase;
        }
    }
    return NULL;
}

/* 0 where no digest is expected. */
static size_t expected_digest_size(const struct login_filter *filter, enum wire_side side)
{
    if (filter->digest_size > 0 || side == WIRE_REPLY)
        return filter->digest_size;
    return filter->last_digest_size > 0 ? filter->last_digest_size : filter->usual->digest_size;
}

/* A digest of another size than the one that was asked for is a secret too. */
static bool may_be_digest(const struct login_filter *filter, enum wire_side side, struct span line)
{
    return expected_digest_size(filter, side) > 0 && line.size > 0 &&
           login_count_hex(line) == line.size;
}

static bool may_be_pin(const struct login_filter *filter, enum wire_side side, struct span line)
{
    if (side != WIRE_REQUEST || filter->saw_request || !filter->usual->takes_pin ||
        line.size > MAX_PIN)
        return false;
    for (size_t i = 0; i < line.size; i++) {
        if (!byte_is_digit(line.data[i]))
            return false;
    }
    return line.size > 0;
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
    const char *request_start =
        awaited == LOGIN_DEMANDS_DIGEST_NEXT ? filter->demander->request_start : NULL;
    if (login_is_line_end(byte) ||
        (request_start && span_equal(span_of(request_start), (struct span){&byte, 1})))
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

static void show(void *context, enum wire_side side, struct span bytes,
                 struct login_finding finding, usec now)
{
    struct login_filter *filter = context;
    struct link_event event = {
        .kind = side == WIRE_REQUEST ? LINK_SETUP_SENT : LINK_SETUP_RECEIVED,
        .time = now,
        .bytes = bytes,
        .text = finding.meaning,
    };
    filter->saw_login = true;
    filter->outputs.on_login(filter->outputs.context, &event);
    if (finding.warning)
        filter->outputs.on_login(
            filter->outputs.context,
            &(struct link_event){.kind = LINK_WARNING, .time = now, .text = finding.warning});
}

static void show_line(struct login_filter *filter, enum wire_side side, struct span text,
                      struct span end, const char *meaning, const char *warning)
{
    LOCAL_BUFFER(bytes);
    buffer_add(&bytes, text);
    buffer_add(&bytes, end);
    show(filter, side, buffer_span(&bytes), (struct login_finding){meaning, warning},
         filter->lines[side].last_at);
}

/* How much of `line` is a digest, or stands in the place of one. */
static size_t measure_digest(const struct login_filter *filter, enum wire_side side,
                             struct span line)
{
    size_t digits = expected_digest_size(filter, side) > 0 ? login_count_hex(line) : 0;
    bool is_awaited = awaited_from(filter, side) == LOGIN_DEMANDS_DIGEST_NEXT;
    const char *request_start = is_awaited ? filter->demander->request_start : "";
    /* A request's own start may be hex digits too. */
    size_t size =
        digits % DIGEST_UNIT <= MAX_HEX_IN_REQUEST ? digits - digits % DIGEST_UNIT : digits;
    if (!is_awaited)
        return size >= MIN_DIGEST ? size : 0;
    bool is_request_next =
        request_start && span_starts(span_after(line, size), span_of(request_start), false);
    return is_request_next ? size : line.size;
}

static void show_digest(struct login_filter *filter, enum wire_side side, struct span digest,
                        struct span end)
{
    struct error warning;
    filter->digest_size = expected_digest_size(filter, side);
    error_set(&warning, "that was no digest, which has %zu hex digits", filter->digest_size);
    bool is_good = digest.size == filter->digest_size && login_count_hex(digest) == digest.size;
    show_line(filter, side, span_of(LOGIN_MASK), end, "login: digest",
              is_good ? NULL : warning.message);
}

static void show_phrase(struct login_filter *filter, const struct login_phrase *phrase,
                        struct span end)
{
    bool is_bad = phrase->is_refusal && !filter->saw_inquiry;
    show_line(filter, phrase->side, frame_span(&filter->lines[phrase->side].held), end,
              phrase->meaning, is_bad ? WRONG_PASSWORD_WARNING : NULL);
    if (phrase->needs_prompt && !phrase->is_refusal && filter->awaited == LOGIN_DEMANDS_NOTHING)
        filter->demander = NULL;
}

/* Shows what was held as far as it is part of a login, and drops that. True if all of it was, and
 * then `end`, the line end that follows if any, went with it. */
static bool show_login(struct login_filter *filter, enum wire_side side, struct span end,
                       const struct login_phrase *phrase)
{
    struct frame *held = &filter->lines[side].held;
    struct span line = frame_span(held);
    enum login_demand awaited = awaited_from(filter, side);
    size_t digest = phrase && phrase->is_inquiry ? 0 : measure_digest(filter, side, line);
    if (awaited == LOGIN_DEMANDS_PASSWORD || (end.size > 0 && may_be_pin(filter, side, line))) {
        filter->gave_pin_unasked = awaited != LOGIN_DEMANDS_PASSWORD;
        show_line(filter, side, span_of(line.size > 0 ? LOGIN_MASK : ""), end, "login: password",
                  NULL);
        return true;
    }
    if (digest > 0) {
        show_digest(filter, side, span_head(line, digest), digest == line.size ? end : span_of(""));
        memmove(held->data, held->data + digest, held->size -= digest);
        memory_wipe(held->data + held->size, digest);
        return held->size == 0;
    }
    if (phrase)
        show_phrase(filter, phrase, end);
    return phrase != NULL;
}

/* Passes on or shows what was held. True if it was part of a login, and then `end` went with it. */
static bool flush_held(struct login_filter *filter, enum wire_side side, struct span end)
{
    struct line_start *start = &filter->lines[side];
    const struct login_phrase *phrase = find_phrase(filter, side, frame_span(&start->held), false);
    bool is_login = show_login(filter, side, end, phrase);
    if (!is_login && start->held.size > 0)
        filter->outputs.on_bytes(filter->outputs.context, side, frame_span(&start->held),
                                 side == WIRE_REQUEST ? start->first_at : start->last_at);
    if (side == WIRE_REQUEST) {
        if (!is_login)
            memory_wipe(&filter->password, sizeof filter->password);
        filter->saw_inquiry = phrase && phrase->is_inquiry;
        if (!filter->saw_inquiry)
            filter->awaited = LOGIN_DEMANDS_NOTHING;
        filter->saw_request = true;
    }
    memory_wipe(start->held.data, start->held.size);
    start->held.size = 0;
    start->follows_another = true;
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
    /* Binary requests have no line end, so a digest may follow any byte that is not text. */
    for (size_t i = 0; i < size && expected_digest_size(filter, side) > 0; i++)
        size = byte_is_printable(bytes.data[i]) ? size : i;
    filter->lines[side].is_passing = size == bytes.size;
    size += size < bytes.size && !login_is_line_end(bytes.data[size])
                ? 1
                : line_end_at(span_after(bytes, size)).size;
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
                        const struct login_phrase *phrase)
{
    filter->demander = scheme;
    if (phrase->demand == LOGIN_DEMANDS_PASSWORD) {
        filter->awaited = filter->gave_pin_unasked ? LOGIN_DEMANDS_NOTHING : phrase->demand;
        filter->gave_pin_unasked = false;
        return;
    }
    filter->digest_size = phrase->digest_size > 0 ? phrase->digest_size : scheme->digest_size;
    if (phrase->demand == LOGIN_DEMANDS_DIGEST_NEXT &&
        !(login_is_bare_nonce(phrase) && filter->saw_request))
        filter->awaited = phrase->demand;
}

/* A demand counts anywhere in a line, as in "Enter PASSWORD:". */
static void look_for_demand(struct login_filter *filter, uint8_t byte)
{
    login_tail_add(&filter->tail, byte);
    for (enum login_kind kind = LOGIN_NONE; kind < LOGIN_KIND_COUNT; kind++) {
        const struct login_scheme *scheme = login_scheme(kind);
        for (const struct login_phrase *phrase = scheme->phrases; phrase && phrase->start;
             phrase++) {
            if (phrase->demand != LOGIN_DEMANDS_NOTHING &&
                (!login_is_bare_nonce(phrase) || filter->tail.count == strlen(phrase->start)) &&
                login_tail_ends_in(&filter->tail, phrase->start))
                note_demand(filter, scheme, phrase);
        }
    }
}

/* Whether what `side` holds is whole, now that the other side has begun to speak. A prompt, a
 * challenge or a binary frame has no terminator. But a secret may be echoed piece by piece. */
static bool is_held_whole(const struct login_filter *filter, enum wire_side side)
{
    struct span line = frame_span(&filter->lines[side].held);
    bool is_short = line.size <= MAX_BINARY_VALUE;
    if (side == WIRE_REPLY)
        return find_phrase(filter, side, line, false) || !may_be_digest(filter, side, line) ||
               (is_short && filter->lines[WIRE_REQUEST].held.size == 0);
    return is_short && filter->lines[side].follows_another &&
           filter->awaited == LOGIN_DEMANDS_NOTHING && !may_be_digest(filter, side, line);
}

static void end_turn(struct login_filter *filter, enum wire_side side)
{
    struct line_start *start = &filter->lines[side];
    if (start->held.size > 0 && is_held_whole(filter, side))
        start->is_passing = !flush_held(filter, side, span_of(""));
    /* The next request may start with a digest, even if this one lacked its end. */
    if (side == WIRE_REQUEST && filter->digest_size > 0)
        start->is_passing = false;
}

static void take_lines(void *context, enum wire_side side, struct span bytes, usec now)
{
    struct login_filter *filter = context;
    end_turn(filter, side == WIRE_REQUEST ? WIRE_REPLY : WIRE_REQUEST);
    for (size_t i = 0; side == WIRE_REPLY && i < bytes.size; i++)
        look_for_demand(filter, bytes.data[i]);
    while (bytes.size > 0)
        bytes = span_after(bytes, step(filter, side, bytes, now));
}

#define PACKET_OUTPUTS(filter) (&(struct packet_outputs){show, take_lines, filter})

void login_filter_bytes(struct login_filter *filter, enum wire_side side, struct span bytes,
                        usec now)
{
    packet_finder_take(&filter->packets[side], bytes, now, PACKET_OUTPUTS(filter));
}

bool login_filter_release(struct login_filter *filter, enum wire_side side)
{
    if (!packet_finder_release(&filter->packets[side], PACKET_OUTPUTS(filter)) ||
        awaited_from(filter, side) != LOGIN_DEMANDS_NOTHING)
        return false;
    flush_held(filter, side, span_of(""));
    return true;
}

static usec side_deadline(const struct login_filter *filter, enum wire_side side)
{
    const struct line_start *start = &filter->lines[side];
    const struct packet_finder *finder = &filter->packets[side];
    usec hold_time = side == WIRE_REQUEST ? REQUEST_HOLD_TIME : REPLY_HOLD_TIME;
    if (finder->held.size > 0 && !finder->packet)
        return finder->first_at + REQUEST_HOLD_TIME;
    /* A secret may be typed by hand, slowly, so it is held back without a time limit. */
    if (start->held.size == 0 ||
        (side == WIRE_REQUEST && (filter->digest_size > 0 || filter->last_digest_size > 0 ||
                                  filter->awaited != LOGIN_DEMANDS_NOTHING)))
        return NEVER;
    return start->last_at + hold_time;
}

void login_filter_tick(struct login_filter *filter, usec now)
{
    for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++) {
        if (now >= side_deadline(filter, side))
            packet_finder_release(&filter->packets[side], PACKET_OUTPUTS(filter));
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
        packet_finder_end(&filter->packets[side], PACKET_OUTPUTS(filter));
        if (filter->lines[side].held.size > 0)
            flush_held(filter, side, span_of(""));
    }
    start_connection(filter);
}

bool login_filter_saw_login(const struct login_filter *filter)
{
    return filter->saw_login || filter->digest_size > 0 || filter->demander;
}
