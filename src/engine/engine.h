/* Decides what to send: the user's orders first, then polls, one request at a time.
 *
 * It does no I/O and reads no clock. Link events, orders and the time go in; bytes, results and
 * the next deadline come out. It is the one gate for --read-only and for dangerous requests. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "engine/order.h"
#include "protocol/tracker.h"

struct engine_outputs {
    /* False when the bytes did not go out. */
    bool (*write)(void *context, struct span bytes);
    void (*redial)(void *context);
    void (*finished)(void *context, const struct order_result *result);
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
void engine_cancel(struct engine *engine, uint64_t id);
/* Their results come at once, without engine_run(). */
void engine_cancel_all(struct engine *engine);
void engine_set_polling(struct engine *engine, bool is_on);
/* The settings that are on the screen. */
void engine_watch(struct engine *engine, const struct control *const *controls, size_t count);

/* Call it after each of the above, and again by the time that it returns. */
usec engine_run(struct engine *engine, usec now);

#endif
