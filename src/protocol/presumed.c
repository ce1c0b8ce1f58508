#include "protocol/presumed.h"

#define MAX_AGE (60 * SECOND)
/* Warming up and cooling down end by themselves, at a time that no model knows exactly. */
#define MAX_AGE_OF_PASSING_STATE (5 * SECOND)

/* Powers that nobody has read. */
static const struct value switched_off = {.text = "standby"};
static const struct value starting = {.text = "warming"};

struct judgement {
    struct presumed *presumed;
    const struct state *state;
    bool is_write;
    usec now;
};

struct news {
    const struct value *value; /* NULL for unknown */
    usec at;
};

/* The later of what was read and what was written. */
static struct news latest_news(const struct judgement *self, const struct control *control)
{
    const struct value *read = state_value(self->state, control);
    struct news news = {read, read ? state_reading(self->state, control)->asked_at : LONG_AGO};
    for (size_t i = 0; i < MAX_PRESUMPTIONS; i++) {
        const struct presumption *item = &self->presumed->items[i];
        if (item->control == control && item->at > news.at && item->epoch == self->state->epoch)
            news = (struct news){&item->value, item->at};
    }
    if (control->poll != POLL_ONCE && self->now - news.at > MAX_AGE)
        news.value = NULL;
    return news;
}

/* Judges the power's `off-when`, unless its values were read before `since`. */
static enum truth reads_as_off(const struct judgement *self, usec since)
{
    const struct condition *off_when = &self->state->model->power->off_when;
    const struct power_write *write = &self->presumed->power_write;
    since = usec_max(since, self->now - MAX_AGE);
    since = usec_max(since, write->has_happened ? write->at : LONG_AGO);
    for (size_t i = 0; i < off_when->count; i++) {
        if (state_reading(self->state, off_when->clauses[i].control)->asked_at < since)
            return TRUTH_UNKNOWN;
    }
    struct values values = state_values(self->state);
    return off_when->count > 0 ? condition_judge(off_when, &values) : TRUTH_UNKNOWN;
}

static enum truth is_off(const struct judgement *self)
{
    struct news news = latest_news(self, self->state->model->power);
    enum truth by_other_read = reads_as_off(self, news.at);
    if (by_other_read != TRUTH_UNKNOWN || !news.value)
        return by_other_read;
    return power_is_up(power_of(news.value)) ? TRUTH_NO : TRUTH_YES;
}

static enum truth did_switch(const struct judgement *self)
{
    const struct power_write *write = &self->presumed->power_write;
    enum power power = state_power(self->state);
    bool was_seen_to_change =
        write->epoch != self->state->epoch || power == POWER_WARMING || power == POWER_COOLING;
    return write->has_happened && !was_seen_to_change ? write->did_switch : TRUTH_YES;
}

static const struct value *presumed_power(const struct judgement *self)
{
    const struct state *state = self->state;
    struct news news = latest_news(self, state->model->power);
    enum power power = power_of(news.value);
    bool is_passing = power == POWER_WARMING || power == POWER_COOLING;
    bool has_passed = is_passing && self->now - news.at > MAX_AGE_OF_PASSING_STATE;
    bool is_current = news.value == state_value(state, state->model->power) && !has_passed;
    if (is_off(self) == TRUTH_YES)
        return news.value && is_current && !power_is_up(power) ? news.value : &switched_off;
    if (is_current && power_is_up(power))
        return news.value;
    /* Reads are how a control system finds the end of the warm-up. */
    return self->is_write && state->is_starting && did_switch(self) != TRUTH_NO &&
                   self->now < state->switched_on_at + state->model->timing.warm_up
               ? &starting
               : NULL;
}

static const struct value *find_presumed(const void *context, const struct control *control)
{
    const struct judgement *self = context;
    return control == self->state->model->power ? presumed_power(self)
                                                : latest_news(self, control).value;
}

static void forget(struct presumed *presumed, const struct control *control)
{
    for (size_t i = 0; i < MAX_PRESUMPTIONS; i++) {
        if (!control || presumed->items[i].control == control)
            presumed->items[i].control = NULL;
    }
}

static void presume(const struct judgement *self, const struct control *control, struct news news,
                    bool awaits_receipt)
{
    struct presumed *presumed = self->presumed;
    struct presumption item = {control, *news.value, news.at, self->state->epoch, awaits_receipt};
    forget(presumed, control);
    presumed->items[presumed->next] = item;
    presumed->next = (presumed->next + 1) % MAX_PRESUMPTIONS;
}

static void judge_needs(const struct judgement *self, const struct condition *needs,
                        struct obstacle *obstacle)
{
    struct values values = {find_presumed, self};
    if (condition_judge(needs, &values) != TRUTH_NO)
        return;
    obstacle->clause = condition_false_clause(needs, &values);
    const struct control *control = obstacle->clause->control;
    const struct value *value = find_presumed(self, control);
    obstacle->kind = value == &switched_off ? OBSTACLE_OFF : OBSTACLE_VALUE;
    obstacle->value = *value;
    obstacle->assumes_switch = value == &starting && did_switch(self) == TRUTH_UNKNOWN;
    /* This write will change nothing, although the state is about to doubt its values. */
    if (self->is_write && control != self->state->model->power)
        presume(self, control, latest_news(self, control), false);
}

static void judge_power_write(const struct judgement *self, bool to_on, struct obstacle *obstacle)
{
    const struct control *power = self->state->model->power;
    struct lockout lockout = state_find_lockout(self->state, to_on, self->now);
    if (lockout.kind == LOCKOUT_TIMED
            ? did_switch(self) != TRUTH_NO
            : lockout.kind == LOCKOUT_CHANGING &&
                  presumed_power(self) == state_value(self->state, power)) {
        obstacle->kind = OBSTACLE_LOCKOUT;
        obstacle->lockout = lockout;
        obstacle->assumes_switch =
            lockout.kind == LOCKOUT_TIMED && did_switch(self) == TRUTH_UNKNOWN;
        return;
    }
    struct power_write *last = &self->presumed->power_write;
    enum truth was_off = is_off(self);
    enum truth switches = was_off == TRUTH_UNKNOWN          ? TRUTH_UNKNOWN
                          : (was_off == TRUTH_YES) == to_on ? TRUTH_YES
                                                            : TRUTH_NO;
    /* The times in the state still count from the first of several such writes. */
    if (last->has_happened && last->to_on == to_on && self->now - last->at < MAX_AGE &&
        switches != TRUTH_YES)
        switches = did_switch(self);
    *last = (struct power_write){true, to_on, switches, self->now, self->state->epoch};
    forget(self->presumed, to_on && switches == TRUTH_NO ? power : NULL);
    if (!to_on)
        presume(self, power, (struct news){&switched_off, self->now}, true);
}

/* The choice that an effect leaves its control at, or NULL if that cannot be told. */
static const struct choice *result_of(const struct judgement *self, const struct effect *effect,
                                      const struct value *written)
{
    const struct control *control = effect->control;
    if (control == self->state->model->power)
        return NULL;
    if (effect->kind == EFFECT_SET)
        return control_choice(control, effect->word);
    if (effect->kind == EFFECT_SAME)
        return written ? control_choice(control, written->text) : NULL;
    const struct value *old = latest_news(self, control).value;
    if (effect->kind != EFFECT_NEXT || control->choice_count != 2 || !old || !old->choice)
        return NULL;
    return &control->choices[old->choice == control->choices];
}

static void presume_choice(const struct judgement *self, const struct control *control,
                           const struct choice *choice)
{
    struct value value;
    forget(self->presumed, control);
    if (!choice)
        return;
    value_from_choice(&value, choice);
    presume(self, control, (struct news){&value, self->now}, true);
}

static void note_write(const struct judgement *self, const struct control *control,
                       const struct value *written)
{
    struct presumed before = *self->presumed;
    struct judgement earlier = {&before, self->state, true, self->now};
    /* A key can change anything, through the menu. */
    if (control_is_pressed(control))
        forget(self->presumed, NULL);
    presume_choice(self, control, written && control_is_setting(control) ? written->choice : NULL);
    for (size_t i = 0; i < control->effect_count; i++) {
        const struct effect *effect = &control->effects[i];
        presume_choice(self, effect->control,
                       effect->control ? result_of(&earlier, effect, written) : NULL);
    }
}

void presumed_judge(struct presumed *presumed, const struct state *state,
                    const struct command *command, const struct fields *fields, usec now,
                    struct obstacle *obstacle)
{
    obstacle->kind = OBSTACLE_NONE;
    if (!command) {
        forget(presumed, NULL);
        return;
    }
    struct judgement self = {presumed, state, command->kind == COMMAND_WRITE, now};
    const struct control *control = command->control;
    const struct value *written = fields_value(fields, control);
    if (self.is_write && control == state->model->power) {
        judge_power_write(&self, value_is(written, "on"), obstacle);
        return;
    }
    judge_needs(&self, self.is_write ? &control->needs : &control->read_needs, obstacle);
    if (self.is_write && obstacle->kind == OBSTACLE_NONE)
        note_write(&self, control, written);
}

void presumed_note_receipt(struct presumed *presumed, bool was_received)
{
    for (struct presumption *item = presumed->items; item < presumed->items + MAX_PRESUMPTIONS;
         item++) {
        if (item->awaits_receipt && !was_received)
            item->control = NULL;
        item->awaits_receipt = false;
    }
}
