#include "detect/probe_round.h"

#include "detect/probe_listener.h"

/* Time between probes; a typical unit starts answering within it. */
#define PROBE_SPACING (120 * MILLISECOND)
/* Kept after anything that comes, while no candidate has shown that its own gap is the one. */
#define MAX_COMMON_GAP (100 * MILLISECOND)

struct probe_round {
    struct probe_link *link;
    struct probe_listener *listeners;
    size_t count;
};

static usec quick_timeout(const struct candidate *candidate)
{
    return probe_listener_timeout(candidate->model, candidate->model->probe, false);
}

/* How long to listen after each probe of `order` has been handed to the port. */
static usec *plan_waits(struct arena *arena, struct candidates order,
                        const struct line_settings *line)
{
    usec *waits = arena_array(arena, order.count, sizeof *waits);
    usec now = 0;
    usec first_due_by = 0;
    usec all_due_by = 0;
    for (size_t i = 0; i < order.count; i++) {
        const struct candidate *each = &order.items[i];
        const struct candidate *next = i + 1 < order.count ? each + 1 : NULL;
        bool goes_first = each->model->detect.goes_first;
        usec sent_at = now + line_duration(line, each->probe.size);
        usec timeout = quick_timeout(each);
        usec until = sent_at + usec_min((goes_first ? 2 : 1) * PROBE_SPACING, timeout);
        /* A unit that goes first may have taken other probes for a length, and be waiting for the
         * rest. So its last turn shares one time-out between a pause and the answer. */
        bool is_last_turn = goes_first && i > 0 && !each[-1].model->detect.goes_first;
        all_due_by = usec_max(all_due_by, sent_at + (is_last_turn ? timeout / 2 : timeout));
        if (goes_first)
            first_due_by = all_due_by;
        if (!next || order.count == 2)
            until = all_due_by;
        else if (next->model->detect.goes_first)
            until = goes_first ? until : usec_max(until, sent_at + quick_timeout(next) / 2);
        else if (!candidate_sends_line(next))
            until =
                usec_max(until, first_due_by); /* it may be close to one of that unit's writes */
        waits[i] = until - now;
        now = until;
    }
    return waits;
}

usec probe_round_duration(struct candidates candidates, const struct line_settings *line)
{
    struct arena arena = {0};
    struct candidates order = candidates_in_probe_order(&arena, candidates);
    const usec *waits = plan_waits(&arena, order, line);
    usec total = 0;
    for (size_t i = 0; i < order.count; i++)
        total += waits[i];
    arena_free(&arena);
    return total;
}

static bool is_done(const struct probe_link *link)
{
    return link->detector->finding.model || probe_link_is_over(link) ||
           (address_is_network(&link->config.address) && probe_link_greeter(link));
}

/* "OK1" is one make's answer, and could be a word that another's model lacks. "000" answers both
 * of two probes, and more likely the later. NULL when no unchecked candidate has a sign. */
static struct probe_listener *likeliest(struct probe_round *self)
{
    struct probe_listener *best = NULL;
    for (struct probe_listener *each = self->listeners; each < self->listeners + self->count;
         each++) {
        probe_listener_read(each);
        if (each->sign != SIGN_NONE && !each->was_checked &&
            (!best || each->sign > best->sign ||
             (each->sign == best->sign && each->probed_at > best->probed_at)))
            best = each;
    }
    return best;
}

static void check_replies(struct probe_round *self)
{
    struct detector *detector = self->link->detector;
    for (struct probe_listener *listener = NULL;
         !is_done(self->link) && (listener = likeliest(self));) {
        struct detect_finding finding = {.model = listener->model, .link = self->link->config};
        if (!probe_listener_confirm(listener, &finding))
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

static usec gap_of(const struct probe_round *self)
{
    const struct model *refuser = self->link->detector->refuser.model;
    usec gap = refuser ? refuser->timing.gap : 0;
    for (size_t i = 0; i < self->count; i++)
        gap = usec_max(gap, usec_min(self->listeners[i].model->timing.gap, MAX_COMMON_GAP));
    return gap;
}

static bool send_probe(struct probe_round *self, struct span probe)
{
    probe_link_await_quiet(self->link, gap_of(self));
    check_replies(self);
    if (is_done(self->link) || !probe_link_send(self->link, probe))
        return false;
    for (size_t i = 0; i < self->count; i++)
        probe_listener_note_sent(&self->listeners[i], probe);
    return true;
}

static void send_and_wait(struct probe_link *link, const struct candidate *candidate)
{
    probe_link_await_quiet(link, candidate->model->timing.gap);
    if (probe_link_is_over(link) || !probe_link_send(link, frame_span(&candidate->probe)))
        return;
    usec deadline = clock_now() + quick_timeout(candidate);
    while (probe_link_wait(link, deadline))
        continue;
}

bool probe_round_run(struct probe_link *link, struct candidates candidates, bool is_patient)
{
    struct arena arena = {0};
    struct candidates order = candidates_in_probe_order(&arena, candidates);
    const usec *waits = plan_waits(&arena, order, &link->config.line);
    struct probe_round self = {.link = link, .count = candidates.count};
    usec late_by = LONG_AGO;
    self.listeners = arena_array(&arena, self.count, sizeof *self.listeners);
    for (size_t i = 0; i < self.count; i++)
        probe_listener_init(&self.listeners[i], &candidates.items[i], link);
    for (size_t i = 0; i < order.count && send_probe(&self, frame_span(&order.items[i].probe));
         i++) {
        const struct model *model = order.items[i].model;
        late_by =
            usec_max(late_by, clock_now() + probe_listener_timeout(model, model->probe, true));
        listen_until(&self, clock_now() + waits[i]);
    }
    /* A unit that has said something by now is not slow. */
    if (is_patient && probe_link_failure(link).evidence.symptom <= SYMPTOM_ECHO)
        listen_until(&self, late_by);
    for (size_t i = 0; i < candidates.count && !is_done(link); i++) {
        if (candidates.items[i].model == link->detector->refuser.model &&
            probe_link_leaves_half_line(link, candidates.items[i].model))
            send_and_wait(link, &candidates.items[i]);
    }
    for (size_t i = 0; i < self.count; i++)
        probe_listener_end(&self.listeners[i]);
    arena_free(&arena);
    return link->detector->finding.model != NULL;
}

void probe_round_end_line(struct probe_link *link, struct candidates candidates)
{
    const struct candidate *safest = candidates_safest_line(candidates);
    if (safest && probe_link_leaves_half_line(link, safest->model))
        send_and_wait(link, safest);
}
