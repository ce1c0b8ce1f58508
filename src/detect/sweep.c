#include "detect/sweep.h"

#include "detect/confirm.h"

/* A unit that answers at the usual speed has begun to by then. */
#define PROBE_SPACING (120 * MILLISECOND)

struct sweeper {
    struct search *search;
    struct trial *trial;
    const struct link_config *link;
    struct ear *ears;
    size_t ear_count;
    usec gap; /* the longest that any of them wants after its reply */
};

static bool is_done(const struct sweeper *self)
{
    return self->search->finding.candidate || trial_is_over(self->trial) ||
           (address_is_network(&self->link->address) &&
            lineup_greeter(self->search->lineup, buffer_span(&self->trial->heard)));
}

static void follow_suspicions(struct sweeper *self)
{
    struct finding finding = {.link = *self->link};
    for (size_t i = 0; i < self->ear_count && !is_done(self); i++) {
        if (ear_suspects(&self->ears[i]) && proof_obtain(&self->ears[i], finding.name)) {
            finding.candidate = self->ears[i].candidate;
            self->search->finding = finding;
        }
    }
}

static void listen_until(struct sweeper *self, usec deadline)
{
    for (follow_suspicions(self); !is_done(self) && clock_now() < deadline;
         follow_suspicions(self)) {
        usec wake_at = deadline;
        for (size_t i = 0; i < self->ear_count; i++)
            wake_at = usec_min(wake_at, ear_deadline(&self->ears[i]));
        trial_wait(self->trial, wake_at);
    }
}

static bool send_probe(struct sweeper *self, struct span probe)
{
    trial_await_quiet(self->trial, self->gap);
    follow_suspicions(self);
    if (is_done(self) || !trial_send(self->trial, probe))
        return false;
    for (size_t i = 0; i < self->ear_count; i++)
        ear_note_sent(&self->ears[i], probe);
    return true;
}

static void send_probes(struct sweeper *self, struct lineup order)
{
    usec all_due_by = LONG_AGO;
    for (size_t i = 0; i < order.count; i++) {
        const struct candidate *asked = &order.items[i];
        if (!send_probe(self, frame_span(&asked->probe)))
            return;
        usec left_at = clock_now() + line_duration(&self->link->line, asked->probe.size);
        all_due_by =
            usec_max(all_due_by, left_at + proof_patience(asked->model, asked->model->probe));
        bool is_other_next = i + 1 < order.count && order.items[i + 1].model != asked->model;
        listen_until(self, is_other_next ? left_at + PROBE_SPACING : all_due_by);
    }
}

bool sweep(struct search *search, struct trial *trial, const struct link_config *link,
           struct lineup lineup)
{
    struct sweeper self = {
        .search = search,
        .trial = trial,
        .link = link,
        .ears = arena_array(&search->arena, lineup.count, sizeof(struct ear)),
        .ear_count = lineup.count,
    };
    for (size_t i = 0; i < lineup.count; i++) {
        ear_init(&self.ears[i], &lineup.items[i], trial);
        self.gap = usec_max(self.gap, lineup.items[i].model->timing.gap);
    }
    send_probes(&self, lineup_order(&search->arena, lineup));
    return search->finding.candidate != NULL;
}
