/* Sends the probes of several candidates on one open link, and listens for all of them at once. */
#include "detect/probe_listener.h"

/* Time between probes; a typical unit starts answering within it. */
#define PROBE_SPACING (120 * MILLISECOND)

struct probe_round {
    struct probe_link *link;
    struct probe_listener *listeners;
    size_t count;
    usec gap; /* the longest that any candidate needs between a reply and the next request */
};

static bool is_done(const struct probe_link *link)
{
    return link->detector->finding.model || probe_link_is_over(link) ||
           (address_is_network(&link->config.address) && probe_link_greeter(link));
}

static void check_replies(struct probe_round *self)
{
    struct detector *detector = self->link->detector;
    for (size_t i = 0; i < self->count && !is_done(self->link); i++) {
        struct probe_listener *listener = &self->listeners[i];
        struct detect_finding finding = {.model = listener->model, .link = self->link->config};
        if (!probe_listener_read(listener) || !probe_listener_confirm(listener, &finding))
            continue;
        /* Another make may refuse in the same words, and answer its own probe. */
        if (finding.refusal.size == 0)
            detector->finding = finding;
        else if (!detector->refuser.model)
            detector->refuser = finding;
    }
}

static void listen_until(struct probe_round *self, usec deadline)
{
    for (check_replies(self); !is_done(self->link) && clock_now() < deadline; check_replies(self)) {
        usec wake_at = deadline;
        for (size_t i = 0; i < self->count; i++)
            wake_at = usec_min(wake_at, probe_listener_deadline(&self->listeners[i]));
        probe_link_wait(self->link, wake_at);
    }
}

static bool send_probe(struct probe_round *self, struct span probe)
{
    probe_link_await_quiet(self->link, self->gap);
    check_replies(self);
    if (is_done(self->link) || !probe_link_send(self->link, probe))
        return false;
    for (size_t i = 0; i < self->count; i++)
        probe_listener_note_sent(&self->listeners[i], probe);
    return true;
}

bool probe_round_run(struct probe_link *link, struct candidates candidates, bool is_patient)
{
    struct arena arena = {0};
    struct candidates order = candidates_in_probe_order(&arena, candidates);
    struct probe_round self = {.link = link, .count = candidates.count};
    usec all_due_by = LONG_AGO;
    usec late_by = LONG_AGO;
    self.listeners = arena_array(&arena, self.count, sizeof *self.listeners);
    for (size_t i = 0; i < self.count; i++) {
        probe_listener_init(&self.listeners[i], &candidates.items[i], link);
        self.gap = usec_max(self.gap, candidates.items[i].model->timing.gap);
    }
    for (size_t i = 0; i < order.count && send_probe(&self, frame_span(&order.items[i].probe));
         i++) {
        const struct model *model = order.items[i].model;
        usec sent_at = clock_now() + line_duration(&link->config.line, order.items[i].probe.size);
        all_due_by =
            usec_max(all_due_by, sent_at + probe_listener_timeout(model, model->probe, false));
        late_by = usec_max(late_by, sent_at + probe_listener_timeout(model, model->probe, true));
        bool is_other_next = i + 1 < order.count && order.items[i + 1].model != model;
        listen_until(&self, is_other_next ? sent_at + PROBE_SPACING : all_due_by);
    }
    /* A unit that has said something by now is not slow. */
    if (is_patient && probe_link_failure(link).evidence.symptom <= SYMPTOM_ECHO)
        listen_until(&self, late_by);
    arena_free(&arena);
    return link->detector->finding.model != NULL;
}
