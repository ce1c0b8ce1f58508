#include "output/traffic_summary.h"

#include <string.h>
#include <time.h>

#include "base/text.h"
#include "output/json.h"

enum {
    MAX_CHANGES = 100,
    /* For the median, round trips in microseconds are counted by their first four digits. */
    BUCKETS_PER_DECADE = 10000,
    DECADES = 7,
};

struct topic_change {
    usec time;
    const char *topic;
    char from[VALUE_TEXT_MAX]; /* empty for the first value that was seen */
    char to[VALUE_TEXT_MAX];
};

struct traffic_summary {
    const struct model *model;
    struct tally earlier; /* of the trackers before this one */
    struct tally current;
    size_t frames;
    size_t link_losses;
    usec first_at;
    usec last_at;
    size_t round_trips;
    size_t buckets[DECADES][BUCKETS_PER_DECADE];
    char power[VALUE_TEXT_MAX]; /* as last seen */
    char errors[VALUE_TEXT_MAX];
    struct topic_change changes[MAX_CHANGES];
    size_t change_count; /* may exceed MAX_CHANGES */
};

struct traffic_summary *traffic_summary_new(void)
{
    return xcalloc(1, sizeof(struct traffic_summary));
}

static struct tally total(const struct traffic_summary *summary)
{
    const struct tally *a = &summary->earlier;
    const struct tally *b = &summary->current;
    return (struct tally){
        .requests = a->requests + b->requests,
        .answers = a->answers + b->answers,
        .refusals = a->refusals + b->refusals,
        .timeouts = a->timeouts + b->timeouts,
        .corrupt = a->corrupt + b->corrupt,
        .unasked = a->unasked + b->unasked,
        .warnings = a->warnings + b->warnings,
        .worst_round_trip = usec_max(a->worst_round_trip, b->worst_round_trip),
    };
}

void traffic_summary_begin(struct traffic_summary *summary, const struct model *model)
{
    summary->earlier = total(summary);
    summary->current = (struct tally){0};
    if (summary->model && strcmp(summary->model->id, model->id) != 0)
        *summary->power = *summary->errors = '\0';
    summary->model = model;
}

static void count_round_trip(struct traffic_summary *summary, usec duration)
{
    size_t decade = 0;
    for (; duration >= BUCKETS_PER_DECADE && decade + 1 < DECADES; decade++)
        duration /= 10;
    summary->buckets[decade][usec_min(duration, BUCKETS_PER_DECADE - 1)]++;
    summary->round_trips++;
}

static usec ranked_round_trip(const struct traffic_summary *summary, size_t rank)
{
    usec unit = 1;
    for (size_t decade = 0, seen = 0; decade < DECADES; decade++, unit *= 10) {
        for (usec i = 0; i < BUCKETS_PER_DECADE; i++) {
            if ((seen += summary->buckets[decade][i]) > rank)
                return i * unit;
        }
    }
    return 0;
}

static double in_ms(usec duration)
{
    return (double)duration / (double)MILLISECOND;
}

static double median_ms(const struct traffic_summary *summary)
{
    return in_ms(ranked_round_trip(summary, (summary->round_trips - 1) / 2) +
                 ranked_round_trip(summary, summary->round_trips / 2)) /
           2;
}

static void note_change(struct traffic_summary *summary, const char *topic,
                        char last[VALUE_TEXT_MAX], const struct value *value, usec time)
{
    const char *text = value && *value->text ? value->text : "none";
    if (!value || strcmp(text, last) == 0)
        return;
    if (summary->change_count++ < MAX_CHANGES) {
        struct topic_change *change = &summary->changes[summary->change_count - 1];
        *change = (struct topic_change){.time = time, .topic = topic};
        text_copy(change->from, sizeof change->from, last);
        text_copy(change->to, sizeof change->to, text);
    }
    text_copy(last, VALUE_TEXT_MAX, text);
}

void traffic_summary_add(struct traffic_summary *summary, const struct record *record,
                         const struct state *state)
{
    summary->current = state->tally;
    summary->link_losses += record->kind == RECORD_LINK_DOWN;
    if (record->kind != RECORD_SENT && record->kind != RECORD_RECEIVED)
        return;
    if (summary->frames++ == 0)
        summary->first_at = record->time;
    summary->last_at = record->time;
    if (record->round_trip != NO_ROUND_TRIP)
        count_round_trip(summary, record->round_trip);
    else if (state->model->announcement_count == 0)
        return;
    note_change(summary, "power", summary->power, state_value(state, state->model->power),
                record->time);
    note_change(summary, "errors", summary->errors, state_value(state, state->model->errors),
                record->time);
}

/* In local time, as the trace is. Returns `out`. */
static const char *local_time(usec wall, char *out, size_t capacity)
{
    struct tm local = clock_local(wall);
    out[strftime(out, capacity, "%Y-%m-%d %H:%M:%S", &local)] = '\0';
    return out;
}
#define LOCAL_TIME(wall) local_time(wall, (char[32]){0}, 32)

static void add_count(struct table *table, json_t *object, const char *label, const char *key,
                      size_t count)
{
    char text[24];
    text_format(text, sizeof text, "%zu", count);
    TABLE_ADD(table, label, text);
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

static json_t *describe_changes(const struct traffic_summary *summary, struct table *table)
{
    json_t *changes = json_array();
    char text[3 * VALUE_TEXT_MAX];
    for (size_t i = 0; i < summary->change_count && i < MAX_CHANGES; i++) {
        const struct topic_change *change = &summary->changes[i];
        text_format(text, sizeof text, "%s  %s %s%s%s", LOCAL_TIME(change->time), change->topic,
                    change->from, *change->from ? " -> " : "", change->to);
        TABLE_ADD(table, i == 0 ? "  Changes" : "", text);
        json_array_append_new(changes, json_pack("{s:s, s:s, s:o, s:o}", "time",
                                                 CLOCK_ISO_TEXT(change->time), "name",
                                                 change->topic, "from", json_of_text(change->from),
                                                 "to", json_of_text(change->to)));
    }
    if (summary->change_count > MAX_CHANGES) {
        text_format(text, sizeof text, "and %zu more", summary->change_count - MAX_CHANGES);
        TABLE_ADD(table, "", text);
    }
    return changes;
}

json_t *traffic_summary_describe(const struct traffic_summary *summary, struct table *table)
{
    struct tally tally = total(summary);
    json_t *object = json_object();
    char text[96];
    add_count(table, object, "  Frames", "frames", summary->frames);
    text_format(text, sizeof text, "%s to %s", LOCAL_TIME(summary->first_at),
                LOCAL_TIME(summary->last_at));
    if (summary->frames > 0)
        TABLE_ADD(table, "  Period", text);
    add_count(table, object, "  Requests", "requests", tally.requests);
    add_count(table, object, "  Answers", "answers", tally.answers);
    add_count(table, object, "  Refusals", "refusals", tally.refusals);
    add_count(table, object, "  Time-outs", "timeouts", tally.timeouts);
    add_count(table, object, "  Corrupt", "corrupt", tally.corrupt);
    add_count(table, object, "  Unasked", "unasked", tally.unasked);
    add_count(table, object, "  Warnings", "warnings", tally.warnings);
    add_count(table, object, "  Link down", "link-down", summary->link_losses);
    bool has_trips = summary->round_trips > 0;
    double median = has_trips ? median_ms(summary) : 0;
    double worst = in_ms(tally.worst_round_trip);
    text_format(text, sizeof text, "median %.1f ms, worst %.1f ms", median, worst);
    if (has_trips)
        TABLE_ADD(table, "  Round trip", text);
    json_object_set_new(object, "change-count", json_integer((json_int_t)summary->change_count));
    json_object_set_new(object, "median-round-trip-ms",
                        has_trips ? json_real(median) : json_null());
    json_object_set_new(object, "worst-round-trip-ms", has_trips ? json_real(worst) : json_null());
    json_object_set_new(object, "changes", describe_changes(summary, table));
    return object;
}
