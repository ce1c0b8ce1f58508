/* The engine wired to a simulated projector on a virtual clock. Each direction keeps its order. */
#pragma once

#include "engine/engine.h"
#include "model/models.h"
#include "output/outcome_text.h"
#include "sim/projector.h"

#define RIG_LATENCY (10 * MILLISECOND)

enum {
    RIG_MAX_RULES = 16,
    RIG_KEPT_RESULTS = 256,
};

/* Answers one request with literal bytes, in place of the simulator. */
struct rule {
    const char *request;
    struct span reply;
    usec delay;
    unsigned times;         /* 0 for always */
    bool reaches_projector; /* which acts on it, though its reply is dropped */
};

struct parcel {
    struct parcel *next;
    usec at;
    struct frame bytes;
};

struct rig {
    const struct model *model;
    struct tracker *tracker;
    struct engine *engine;
    const struct state *state;
    struct projector *projector;
    usec now;

    struct rule rules[RIG_MAX_RULES];
    size_t rule_count;
    bool is_silent; /* the projector hears nothing */
    bool echoes;    /* every byte written comes straight back */
    bool hangs_up;  /* after each request, once any reply has arrived */
    bool has_heard;
    bool is_down;
    size_t redials;
    usec power_turn_at; /* other units are being switched on till then */

    struct buffer wire;  /* every byte written */
    struct buffer trace; /* the records as text; at first, all but the routine ones */
    enum {
        LOG_NEWS,
        LOG_ALL,
        LOG_NOTHING
    } logging;
    struct order_result results[RIG_KEPT_RESULTS]; /* by id, in a ring */
    uint64_t last_id;
    struct parcel *on_the_way[2]; /* by enum wire_side */

    /* For a test that sits on the wire itself. Each may be NULL. */
    void (*carry)(struct rig *rig, enum wire_side side, struct span bytes);
    void (*on_request)(struct rig *rig, struct span bytes);
    void (*on_record)(struct rig *rig, const struct record *record);
    void (*on_result)(struct rig *rig, const struct order_result *result);
    void *context;
};

/* Connected, with polling off. It replaces the last rig, and lasts until the next. */
struct rig *rig_new(const struct model *model, enum power start);
struct rig *rig_new_read_only(const struct model *model);

void rig_rule(struct rig *rig, struct rule rule);
#define RULE(rig, request_text, reply_text, ...) \
    rig_rule(rig, (struct rule){.request = (request_text), .reply = BYTES(reply_text), __VA_ARGS__})
/* Puts bytes on the wire, to arrive after `delay` and after those before them. */
void rig_put(struct rig *rig, enum wire_side side, struct span bytes, usec delay);
void rig_link_event(struct rig *rig, enum link_event_kind kind);
/* Changes the projector behind the engine's back, as its own remote would. */
void rig_meddle(struct rig *rig, const char *request);

void rig_run(struct rig *rig, usec duration);
/* With NULL for `value`, a key or an action. */
struct order rig_order(const struct rig *rig, const char *name, const char *value);
uint64_t rig_submit(struct rig *rig, struct order order);
/* Runs until that order has its result. */
const struct order_result *rig_await(struct rig *rig, uint64_t id);
/* These submit an order that waits for a warm-up, and await it. */
const struct order_result *rig_get(struct rig *rig, const char *name);
const struct order_result *rig_set(struct rig *rig, const char *name, const char *value);
const struct order_result *rig_send(struct rig *rig, struct span bytes);

/* The known value's text, or "(unknown)" when there is none or it is stale. */
const char *rig_shown(const struct rig *rig, const char *name);
const char *rig_held(struct rig *rig, const char *name);
size_t rig_times_sent(const struct rig *rig, const char *request);

void assert_outcome(const struct order_result *result, enum outcome outcome,
                    const char *reason_part);
void assert_value(const struct order_result *result, const char *text);
