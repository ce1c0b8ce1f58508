#include "engine/engine.h"

#include <stdlib.h>
#include <string.h>

#include "engine/gate.h"
#include "engine/pacing.h"
#include "engine/poller.h"
#include "engine/queue_rules.h"
#include "model/request.h"

#define WRITE_RETRY (50 * MILLISECOND)

enum {
    MAX_FAILED_WRITES = 20
};

enum link_readiness {
    READINESS_CONNECTING, /* orders wait */
    READINESS_UP,
    READINESS_RELEASED,   /* we have hung up, until there is something to send */
    READINESS_RESTARTING, /* down, but expected back: only orders that wait for a warm-up stay */
    READINESS_DOWN,       /* orders fail at once */
};

struct engine {
    struct tracker *tracker;
    struct engine_outputs outputs;
    struct knowledge known;
    struct gate gate;
    struct poller *poller;
    struct pacing pacing;
    bool is_polling;
    enum link_readiness link;

    struct task *queue; /* oldest first */
    usec busy_since;    /* NEVER while no order wants the line */
    bool is_exchanging;
    struct task *sender; /* of the exchange under way; NULL for a poll */
    unsigned failed_writes;
    usec retry_write_at;
};

struct engine *engine_new(struct tracker *tracker, const struct engine_outputs *outputs,
                          bool is_read_only)
{
    const struct state *state = tracker_state(tracker);
    struct engine *engine = xcalloc(1, sizeof *engine);
    engine->tracker = tracker;
    engine->outputs = *outputs;
    engine->known = (struct knowledge){
        .model = state->model, .state = state, .tracker = tracker, .unreachable_at = LONG_AGO};
    engine->known.misses = xcalloc(state->model->command_count, sizeof *engine->known.misses);
    engine->known.is_unknown = xcalloc(state->model->command_count, sizeof(bool));
    engine->gate.is_read_only = is_read_only;
    engine->poller = poller_new(state->model);
    engine->busy_since = NEVER;
    engine->retry_write_at = LONG_AGO;
    return engine;
}

void engine_free(struct engine *engine)
{
    for (struct task *task = engine->queue, *next = NULL; task; task = next) {
        next = task->next;
        task_free(task);
    }
    poller_free(engine->poller);
    free(engine->known.misses);
    free(engine->known.is_unknown);
    memory_wipe(engine, sizeof *engine);
    free(engine);
}

static void retire_finished(struct engine *engine)
{
    for (struct task **place = &engine->queue; *place;) {
        struct task *task = *place;
        if (task->phase != PHASE_DONE) {
            place = &task->next;
            continue;
        }
        queue_rules_drop_after(task);
        *place = task->next;
        engine->sender = engine->sender == task ? NULL : engine->sender;
        engine->outputs.finished(engine->outputs.context, &task->result,
                                 task->final_state ? task->final_state : engine->known.state);
        task_free(task);
    }
}

static void abandon(struct engine *engine, uint64_t id, enum order_cause_kind cause)
{
    for (struct task *task = engine->queue; task; task = task->next) {
        if (id == ENGINE_ALL_ORDERS || task->result.id == id)
            task_abandon(task, cause);
    }
}

/* A read that has a fall-back is not refused until that is, nor one that is to be sent again. */
static void fall_back(struct engine *engine, const struct exchange *exchange)
{
    const struct command *command = exchange->command;
    knowledge_observe(&engine->known, exchange);
    for (size_t i = 0; command && exchange->result == EXCHANGE_REFUSED && i < command->answer_count;
         i++) {
        const struct control *control = command->answers[i].control;
        if (knowledge_has_replaced(&engine->known, &control->reads, command) ||
            command == engine->known.to_resend)
            tracker_forget_refusal(engine->tracker, control);
    }
}

static void conclude_exchange(struct engine *engine)
{
    const struct exchange *exchange = tracker_exchange(engine->tracker);
    if (!engine->is_exchanging || exchange->result == EXCHANGE_PENDING)
        return;
    engine->is_exchanging = false;
    if (exchange->command && exchange->command->is_sync && exchange_was_answered(exchange))
        engine->known.has_synced = true;
    poller_observe(engine->poller, &engine->known, exchange);
    if (engine->sender)
        task_observe(engine->sender, exchange);
    if (engine->sender && engine->sender->is_fetching)
        fetch_share_misses(&engine->sender->fetch, &engine->known);
    engine->sender = NULL;
    fall_back(engine, exchange);
    pacing_observe(&engine->pacing, &engine->known, exchange);
    if (exchange->needs_new_connection && engine->link == READINESS_UP) {
        engine->link = READINESS_CONNECTING;
        engine->outputs.redial(engine->outputs.context);
    }
}

void engine_link_event(struct engine *engine, const struct link_event *event)
{
    engine->known.now = event->time;
    tracker_link_event(engine->tracker, event);
    if (event->kind == LINK_UP) {
        engine->link = READINESS_UP;
    } else if (event->kind == LINK_CLOSED) {
        engine->link = READINESS_CONNECTING;
    } else if (event->kind == LINK_DOWN) {
        engine->link =
            state_awaits_restart(engine->known.state) ? READINESS_RESTARTING : READINESS_DOWN;
        engine->known.has_synced = false;
        memset(engine->known.is_unknown, 0, engine->known.model->command_count * sizeof(bool));
        poller_forget(engine->poller);
    }
    conclude_exchange(engine);
    if (event->kind == LINK_DOWN && engine->link == READINESS_DOWN)
        abandon(engine, ENGINE_ALL_ORDERS, BECAUSE_LINK_DOWN);
}

void engine_await_link(struct engine *engine)
{
    if (engine->link == READINESS_DOWN)
        engine->link = READINESS_CONNECTING;
}

void engine_submit(struct engine *engine, uint64_t id, const struct order *order, usec now)
{
    struct task *task = task_new(&engine->known, id, order, now);
    gate_check(&engine->gate, task);
    if (engine->link == READINESS_DOWN)
        task_abandon(task, BECAUSE_LINK_DOWN);

    struct task *replaced = queue_rules_find_replaced(engine->queue, task);
    if (replaced) {
        if (replaced->order.control->is_stepped && replaced->sends > 0)
            replaced->is_superseded = true;
        else
            task_finish(replaced, OUTCOME_REPLACED, BECAUSE_NONE);
        /* Reuse what the replaced write has read of its shared fields. Otherwise a key held on a
         * slider would start those reads anew with each repeat, and no write would go out. */
        task->order.fresh_since =
            replaced->order.fresh_since ? replaced->order.fresh_since : replaced->submitted_at;
    }
    struct task **place = &engine->queue;
    while (*place)
        place = &(*place)->next;
    *place = task;
}

void engine_cancel(struct engine *engine, uint64_t id)
{
    abandon(engine, id, BECAUSE_CANCELLED);
    if (engine->sender && engine->sender->phase == PHASE_DONE)
        tracker_stop_waiting(engine->tracker, engine->known.now);
    if (id == ENGINE_ALL_ORDERS)
        retire_finished(engine);
}

void engine_set_polling(struct engine *engine, bool is_on)
{
    if (engine->is_polling && !is_on)
        tracker_mark_all_stale(engine->tracker);
    engine->is_polling = is_on;
    engine->pacing.shares_peer = true;
}

void engine_watch(struct engine *engine, const struct control *const *controls, size_t count)
{
    poller_watch(engine->poller, controls, count);
}

/* The request for a finished read's `read_next`, if it is simple enough to send without a task. */
static const struct command *read_ahead_for(const struct task *task)
{
    const struct knowledge *known = task->known;
    const struct control *next = task->order.read_next;
    bool is_simple = next && next->reads.count == 1 && next->only_if.count == 0 &&
                     knowledge_judge(known, &next->read_needs) == TRUTH_YES;
    return is_simple && task->result.has_value && sync_is_in_step(known) &&
                   state_reading(known->state, next)->asked_at < task->order.fresh_since
               ? knowledge_read_command(known, next)
               : NULL;
}

/* The oldest task that has something to send. Lowers `wake_at` for those that are waiting, and
 * sets `read_ahead` for one that finishes. */
static struct task *plan(struct engine *engine, usec *wake_at, const struct command **read_ahead)
{
    for (struct task *task = engine->queue; task; task = task->next) {
        if (task->phase == PHASE_DONE) {
            queue_rules_drop_after(task);
            continue;
        }
        if (queue_rules_must_wait(engine->queue, task))
            continue;
        if (task_expires_if_delayed(task) && engine->known.now > task->submitted_at + MAX_KEY_DELAY)
            task_abandon(task, BECAUSE_LINE_BUSY);
        /* Raw orders ahead of it may have left the start of a dangerous request behind. */
        if (task->order.kind == ORDER_RAW && task->sends == 0)
            gate_check(&engine->gate, task);
        if (task_plan(task))
            return task;
        if (task->phase != PHASE_DONE) {
            *wake_at = usec_min(*wake_at, task->not_before);
        } else {
            queue_rules_drop_after(task);
            *read_ahead = read_ahead_for(task);
        }
    }
    return NULL;
}

/* `sender` is NULL for a poll. */
static void transmit(struct engine *engine, struct span bytes, struct task *sender)
{
    usec now = engine->known.now;
    if (!engine->outputs.write(engine->outputs.context, bytes)) {
        engine->retry_write_at = now + WRITE_RETRY;
        if (++engine->failed_writes >= MAX_FAILED_WRITES)
            abandon(engine, ENGINE_ALL_ORDERS, BECAUSE_PORT_FULL);
        return;
    }
    pacing_note_send(&engine->pacing, &engine->known);
    engine->failed_writes = 0;
    engine->is_exchanging = true;
    engine->sender = sender;
    if (sender && (sender->phase == PHASE_SEND || sender->order.kind == ORDER_READ)) {
        sender->sends++;
        sender->sent_at = now;
    }
    framing_keep_unfinished(&engine->known.model->framing, WIRE_REQUEST, &engine->gate.unfinished,
                            bytes);
    tracker_sent(engine->tracker, bytes, !sender || sender->is_routine, now);
}

/* Hangs up or dials again when that is due. Returns when to look again, `send_at` at the latest. */
static usec share_peer(struct engine *engine, usec line_free_at, usec send_at)
{
    usec now = engine->known.now;
    if (engine->link == READINESS_RELEASED) {
        if (send_at > now)
            return send_at;
        engine->link = READINESS_CONNECTING;
        engine->outputs.redial(engine->outputs.context);
        return NEVER;
    }
    /* A hang-up would lose the start of a request that is being sent in parts. */
    usec release_at = engine->gate.unfinished.size > 0
                          ? NEVER
                          : pacing_release_at(&engine->pacing, &engine->known, line_free_at);
    if (release_at > now)
        return usec_min(release_at, send_at);
    engine->link = READINESS_RELEASED;
    engine->pacing.released_at = now;
    engine->outputs.release(engine->outputs.context);
    return send_at;
}

/* When the task's frame may go out, as far as other units are concerned. */
static usec take_power_turn(const struct engine *engine, const struct task *task)
{
    const struct knowledge *known = &engine->known;
    bool needs_turn = engine->outputs.take_power_turn && task->phase == PHASE_SEND &&
                      gate_may_switch_on(&task->order, known->model) &&
                      !power_is_up(state_power(known->state));
    return needs_turn ? engine->outputs.take_power_turn(engine->outputs.context, known->now)
                      : known->now;
}

/* Sends at most one request, and returns when to look again. */
static usec use_free_line(struct engine *engine)
{
    usec now = engine->known.now;
    usec wake_at = NEVER;
    const struct command *read_ahead = NULL;
    struct task *task = plan(engine, &wake_at, &read_ahead);
    engine->busy_since = task ? usec_min(engine->busy_since, now) : NEVER;
    struct poll poll = {NULL, NEVER};
    if (task && engine->is_polling)
        poll.read = poller_overdue(engine->poller, &engine->known, engine->busy_since);
    else if (!task && read_ahead && !engine->is_polling)
        poll = (struct poll){read_ahead, now};
    else if (!task && engine->is_polling)
        poll = poller_next(engine->poller, &engine->known);

    bool is_released = engine->link == READINESS_RELEASED;
    if (engine->link != READINESS_UP && !is_released)
        return wake_at;
    bool is_repeatable = !task || (task->command && task->command->is_repeatable);
    usec line_free_at =
        usec_max(tracker_ready_at(engine->tracker, is_repeatable), engine->retry_write_at);
    line_free_at = usec_max(line_free_at, pacing_ready_at(&engine->pacing, &engine->known,
                                                          poll.read && engine->is_polling));
    usec due_at = task ? LONG_AGO : poll.read ? poll.due_at : NEVER;
    usec send_at =
        usec_max(line_free_at, is_released ? pacing_next_round(&engine->pacing, due_at) : due_at);
    if (send_at > now || is_released)
        return usec_min(wake_at, share_peer(engine, line_free_at, send_at));
    usec turn_at = poll.read ? now : take_power_turn(engine, task);
    if (turn_at > now) {
        task_postpone(task, turn_at - now);
        return now;
    }
    struct frame frame;
    if (!poll.read)
        transmit(engine, frame_span(&task->frame), task);
    else if (request_encode(&frame, engine->known.model, poll.read, NULL, NULL, NULL))
        transmit(engine, frame_span(&frame), NULL);
    return usec_min(wake_at, usec_max(engine->retry_write_at, now));
}

static void await_restart(struct engine *engine)
{
    if (!state_awaits_restart(engine->known.state)) {
        engine->link = READINESS_DOWN;
        abandon(engine, ENGINE_ALL_ORDERS, BECAUSE_LINK_DOWN);
    }
    for (struct task *task = engine->queue; task; task = task->next) {
        if (!task->order.waits_for_warm_up && task->sends == 0)
            task_abandon(task, BECAUSE_LINK_HEALTH);
    }
}

/* Ends the tasks whose deadline has come, and returns the next one. */
static usec enforce_deadlines(struct engine *engine)
{
    const struct exchange *exchange = tracker_exchange(engine->tracker);
    usec next = NEVER;
    /* The probe is waited for, or a unit that has stopped would pass for one that is only slow. */
    if (exchange->result == EXCHANGE_PENDING && exchange->command == engine->known.model->probe)
        return next;
    for (struct task *task = engine->queue; task; task = task->next) {
        if (task->phase == PHASE_DONE)
            continue;
        if (task->order.deadline > engine->known.now)
            next = usec_min(next, task->order.deadline);
        else
            task_finish(task, OUTCOME_NO_ANSWER,
                        engine->known.state->health == HEALTH_OK ? BECAUSE_DEADLINE
                                                                 : BECAUSE_LINK_HEALTH);
    }
    return next;
}

usec engine_run(struct engine *engine, usec now)
{
    usec wake_at = NEVER;
    engine->known.now = now;
    tracker_tick(engine->tracker, now);
    if (engine->known.state->health == HEALTH_SILENT || engine->known.state->health == HEALTH_DOWN)
        engine->known.unreachable_at = now;
    if (engine->link == READINESS_RESTARTING)
        await_restart(engine);
    usec deadline = enforce_deadlines(engine);
    /* A write that needs no reply is over at once, so go round again. */
    do {
        conclude_exchange(engine);
        wake_at = engine->is_exchanging ? NEVER : use_free_line(engine);
    } while (wake_at <= now);
    retire_finished(engine);
    return usec_min(usec_min(wake_at, deadline), tracker_deadline(engine->tracker));
}
