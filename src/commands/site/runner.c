#include "commands/site/runner.h"

#include <stdlib.h>
#include <string.h>

#include "base/descriptors.h"
#include "base/mailbox.h"
#include "base/text.h"
#include "base/wakeup.h"
#include "commands/site/unit_job.h"
#include "commands/subcommand_list.h"

/* Descriptors. */
enum {
    KEPT_SPARE = 8,
    /* The link, a file and a name's look-up; then the wake-up of its feed. */
    FOR_SESSION = 3 + WAKEUP_DESCRIPTORS,
    MOST_USED = SITE_MAX_AT_ONCE * FOR_SESSION,
    FOR_CAPTURE = 1 + 2 * WAKEUP_DESCRIPTORS,
    FOR_DEMO = 3 + WAKEUP_DESCRIPTORS,
    /* Detection tries the ports of all models together. */
    FOR_HOST_SEARCH = 16 * (1 + WAKEUP_DESCRIPTORS),
};

enum slot_state {
    SLOT_IDLE,
    SLOT_WAITING,
    SLOT_RUNNING,
};

struct runner_slot {
    enum slot_state state;
    bool is_port_busy; /* kept in the slot of the port's first unit */
    size_t descriptors;
    pthread_t thread;
    struct unit_job job;
    struct mailbox *ended;
};

struct site_runner {
    struct site *site;
    struct site_order order;
    int cancel_fd;
    struct mailbox *ended; /* of indexes */
    struct runner_slot *slots;
    size_t first_waiting; /* none before it is waiting */
    size_t running;
    size_t descriptors; /* those that the running jobs may use */
    size_t max_descriptors;
    struct buffer questions;
};

struct site_runner *site_runner_new(struct site *site, struct site_order order, int cancel_fd)
{
    struct site_runner *runner = xcalloc(1, sizeof *runner);
    runner->site = site;
    runner->order = order;
    runner->cancel_fd = cancel_fd;
    runner->ended = mailbox_new(sizeof(size_t), MAILBOX_UNLIMITED);
    runner->slots = xcalloc(site->count, sizeof *runner->slots);
    runner->first_waiting = site->count;
    size_t spare = descriptors_count_spare(MOST_USED + KEPT_SPARE);
    runner->max_descriptors = spare > KEPT_SPARE ? spare - KEPT_SPARE : 0;
    return runner;
}

static void *run_slot(void *context)
{
    struct runner_slot *slot = context;
    unit_job_run(&slot->job);
    mailbox_post(slot->ended, &slot->job.index);
    return NULL;
}

static size_t descriptors_for(const struct site_unit *unit, const struct site_order *order)
{
    const struct target *target = &unit->selection.target;
    bool may_search =
        address_is_network(&target->link.address) && target->link.address.port == 0 &&
        (!unit->selection.connection.model || order->subcommand == &subcommand_detect);
    return FOR_SESSION + (target->capture_path ? FOR_CAPTURE : 0U) +
           (target->is_demo ? FOR_DEMO : 0U) + (may_search ? FOR_HOST_SEARCH : 0U);
}

static struct runner_slot *port_slot(const struct site_runner *runner, size_t index)
{
    return &runner->slots[runner->site->units[index].port_index];
}

static void start_waiting(struct site_runner *runner)
{
    size_t count = runner->site->count;
    if (poll(&(struct pollfd){runner->cancel_fd, POLLIN, 0}, 1, 0) > 0)
        runner->first_waiting = count;
    for (size_t i = runner->first_waiting; i < count; i++) {
        struct runner_slot *slot = &runner->slots[i];
        if (slot->state != SLOT_WAITING || port_slot(runner, i)->is_port_busy)
            continue;
        slot->descriptors = descriptors_for(&runner->site->units[i], &runner->order);
        if (runner->running > 0 &&
            runner->descriptors + slot->descriptors > runner->max_descriptors)
            break;
        runner->descriptors += slot->descriptors;
        runner->running++;
        port_slot(runner, i)->is_port_busy = true;
        slot->state = SLOT_RUNNING;
        slot->ended = runner->ended;
        slot->job = (struct unit_job){.site = runner->site,
                                      .index = i,
                                      .order = &runner->order,
                                      .cancel_fd = runner->cancel_fd};
        slot->thread = thread_start(run_slot, slot);
    }
    while (runner->first_waiting < count &&
           runner->slots[runner->first_waiting].state != SLOT_WAITING)
        runner->first_waiting++;
}

static void keep_questions(struct site_runner *runner, struct buffer *questions)
{
    for (char *rest = questions->size > 0 ? (char *)questions->data : NULL; rest;) {
        const char *question = text_next_item(&rest, '\n');
        if (!strstr(buffer_text(&runner->questions), question))
            buffer_printf(&runner->questions, "%s\n", question);
    }
    buffer_free(questions);
}

static void join(struct site_runner *runner, size_t index)
{
    struct runner_slot *slot = &runner->slots[index];
    pthread_join(slot->thread, NULL);
    slot->state = SLOT_IDLE;
    port_slot(runner, index)->is_port_busy = false;
    runner->descriptors -= slot->descriptors;
    runner->running--;
    keep_questions(runner, &slot->job.questions);
}

void site_runner_free(struct site_runner *runner)
{
    for (size_t i = 0; i < runner->site->count; i++) {
        if (runner->slots[i].state != SLOT_RUNNING)
            continue;
        join(runner, i);
        site_row_free(&runner->slots[i].job.row);
    }
    mailbox_free(runner->ended);
    buffer_free(&runner->questions);
    free(runner->slots);
    free(runner);
}

void site_runner_add(struct site_runner *runner, size_t index)
{
    if (runner->slots[index].state != SLOT_IDLE)
        return;
    runner->slots[index].state = SLOT_WAITING;
    runner->first_waiting = index < runner->first_waiting ? index : runner->first_waiting;
}

int site_runner_descriptor(const struct site_runner *runner)
{
    return mailbox_descriptor(runner->ended);
}

bool site_runner_advance(struct site_runner *runner, size_t *index)
{
    bool has_ended = mailbox_take(runner->ended, index);
    if (has_ended) {
        join(runner, *index);
        site_row_free(&runner->site->rows[*index]);
        runner->site->rows[*index] = runner->slots[*index].job.row;
    }
    start_waiting(runner);
    return has_ended;
}

bool site_runner_is_busy(const struct site_runner *runner)
{
    return runner->running > 0 || runner->first_waiting < runner->site->count;
}

bool site_runner_is_running(const struct site_runner *runner, size_t index)
{
    return runner->slots[index].state == SLOT_RUNNING;
}

const char *site_runner_questions(const struct site_runner *runner)
{
    return buffer_text(&runner->questions);
}
