/* Decides what to send: the user's orders first, then polls, one request at a time.
 *
 * It does no I/O and reads no clock. Link events, orders and the time go in; bytes, results and
 * the next deadline come out. Each order passes the write gate (gate.h), takes its place in the
 * queue (queue_rules.h) and is carried out by a task (task.h). The poller (poller.h) fills the
 * gaps.
 */
#pragma once

#include "engine/order.h"
#include "protocol/tracker.h"

#define ENGINE_ALL_ORDERS 0

struct engine_outputs {
    /* False when the bytes did not go out. */
    bool (*write)(void *context, struct span bytes);
    void (*redial)(void *context);
    void (*release)(void *context); /* as link_release() */
    /* `state` is from when the order ended, for wording its cause. `reason` is still empty. */
    void (*finished)(void *context, const struct order_result *result, const struct state *state);
    /* Asked just before a request that can switch the unit on. Returns `now` to let it go, or else
     * when to ask again. May be NULL. */
    usec (*take_power_turn)(void *context, usec now);
    void *context;
};

struct engine;

/* It feeds `tracker`, which must outlive it. Polling starts off. */
struct engine *engine_new(struct tracker *tracker, const struct engine_outputs *outputs,
                          bool is_read_only);
/* Orders still open get no result. */
void engine_free(struct engine *engine);

void engine_link_event(struct engine *engine, const struct link_event *event);
/* The link is down but about to try again: new orders wait for the result. */
void engine_await_link(struct engine *engine);
/* Each order gets exactly one result, which carries `id`. */
void engine_submit(struct engine *engine, uint64_t id, const struct order *order, usec now);
/* With ENGINE_ALL_ORDERS, their results come at once, without engine_run(). */
void engine_cancel(struct engine *engine, uint64_t id);
/* Called by the console alone. From then on, an idle connection is let go of if the model says so.
 */
void engine_set_polling(struct engine *engine, bool is_on);
/* The settings that are on the screen. */
void engine_watch(struct engine *engine, const struct control *const *controls, size_t count);

/* Sends what is due and hands over results. Call it after each of the above. It returns the time
 * by which to call it again. */
usec engine_run(struct engine *engine, usec now);
