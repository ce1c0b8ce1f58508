#include "output/trace_text.h"

#include <stdlib.h>

#include "model/request.h"
#include "model/unit_errors.h"
#include "model/unit_id.h"
#include "output/reason_text.h"
#include "output/request_mistakes.h"

struct record_maker {
    record_sink *sink;
    void *context;
    struct buffer meaning;
    struct buffer warning;
};

void trace_describe_request(struct buffer *out, const struct command *command,
                            const struct fields *fields)
{
    const struct control *control = command->control;
    const char *action = command->kind == COMMAND_READ ? "get "
                         : control_is_pressed(control) ? "press "
                         : command->step != 0          ? "step "
                         : control->is_toggle          ? "toggle "
                                                       : "set ";
    buffer_add_text(out, action);
    buffer_add_text(out, control->short_name);
    if (command->step != 0)
        buffer_add_text(out, command->step > 0 ? " up" : " down");
    for (size_t i = 0; fields && control->kind != KIND_SECRET && i < fields->count; i++) {
        if (i > 0)
            buffer_printf(out, ", %s", fields->items[i].control->name);
        buffer_add_item(out, " ", fields->items[i].value.text);
    }
}

static void describe_values(struct buffer *out, const struct fields *fields)
{
    for (size_t i = 0; i < fields->count; i++) {
        const struct field *field = &fields->items[i];
        const struct control *control = field->control;
        bool is_plain = field->value.choice || control->kind != KIND_READING;
        buffer_add_text(out, i ? ", " : "");
        buffer_add_text(out, control->name);
        buffer_add_item(out, " ",
                        !field->has_value && !field->value.mismatch ? "has no value"
                        : is_plain                                  ? field->value.text
                                   : VALUE_DISPLAY(&field->value, control));
    }
    if (fields->count == 0)
        buffer_add_text(out, "no value");
}

static void name_errors(struct buffer *out, const struct model *model, const struct fields *fields)
{
    bool has_source = false;
    for (size_t i = 0; !has_source && i < fields->count; i++)
        has_source = control_list_has(&model->error_sources, fields->items[i].control);
    if (!has_source)
        return;
    LOCAL_LARGE(struct unit_errors, errors);
    unit_errors_find(errors, model, &(struct values){fields_value, fields});
    for (size_t i = 0; i < errors->count; i++)
        buffer_printf(out, "%s%s", i ? ", " : " (", errors->items[i].name);
    buffer_add_text(out, errors->count ? ")" : "");
}

void trace_describe_reply(struct buffer *out, const struct model *model, const struct reply *reply)
{
    static const char *const words[] = {
        [REPLY_UNRELATED] = "unasked", [REPLY_FILLER] = "padding",       [REPLY_ECHO] = "echo",
        [REPLY_CORRUPT] = "corrupt",   [REPLY_REFUSAL] = "refused: ",    [REPLY_ACK] = "received",
        [REPLY_VALUES] = "",           [REPLY_ANNOUNCEMENT] = "unasked",
    };
    buffer_add_text(out, words[reply->kind]);
    if (reply->kind == REPLY_REFUSAL)
        buffer_add_text(out, reply->refusal);
    bool has_news = reply->kind == REPLY_ANNOUNCEMENT && reply->fields.count > 0;
    buffer_add_text(out, has_news ? ": " : "");
    if (reply->kind == REPLY_VALUES || has_news) {
        describe_values(out, &reply->fields);
        name_errors(out, model, &reply->fields);
    }
}

static void add_answer(struct buffer *out, const struct observation *seen)
{
    const struct reply *reply = seen->reply;
    if (seen->command || reply->kind == REPLY_REFUSAL)
        trace_describe_reply(out, seen->state->model, reply);
    else
        buffer_add_text(out, reply->is_echo ? "echo" : "reply");
    if (seen->has_joined_echo)
        buffer_add_text(out, ", after the echo");
    if (reply->has_strays)
        buffer_add_text(out, ", after stray bytes");
}

static void add_request(struct buffer *out, const struct observation *seen)
{
    const struct model *model = seen->state->model;
    const struct unit_id *id = unit_id_in(model, request_payload(model, seen->record.bytes));
    trace_describe_request(out, seen->command, seen->fields);
    if (unit_id_is_specific(model, id) && id != unit_id_chosen(model))
        buffer_printf(out, " (unit %s)", id->name);
}

static void add_meaning(struct buffer *out, const struct observation *seen)
{
    static const char *const words[OBSERVED_LINK_EVENT + 1] = {
        [OBSERVED_EMPTY_ANSWER] = "echoed, nothing more",
        [OBSERVED_ECHO] = "echo",
        [OBSERVED_UNSURE] = "unclear reply",
        [OBSERVED_LATE] = "late",
        [OBSERVED_CORRUPT] = "corrupt",
        [OBSERVED_CORRUPT_OR_UNASKED] = "corrupt or unasked",
        [OBSERVED_UNASKED] = "unasked",
        [OBSERVED_NOISE] = "unasked noise",
        [OBSERVED_PROMPT] = "prompt",
        [OBSERVED_PADDING] = "padding",
        [OBSERVED_STRAY_BYTES] = "stray bytes",
    };
    if (words[seen->kind])
        buffer_add_text(out, words[seen->kind]);
    else if (seen->kind == OBSERVED_REQUEST && seen->command)
        add_request(out, seen);
    else if (seen->kind == OBSERVED_ANSWER)
        add_answer(out, seen);
    else if (seen->kind == OBSERVED_FURTHER_LINE && seen->record.exchange > 0)
        buffer_add_text(out, "part of the reply");
    else if (seen->kind == OBSERVED_ANNOUNCEMENT)
        trace_describe_reply(out, seen->state->model, seen->reply);
    else if (seen->kind == OBSERVED_EXPECTED_SILENCE)
        buffer_printf(out, "no reply while it is %s", reason_busy_phrase(seen->state));
    else if (seen->record.kind == RECORD_LINK_UP && !*seen->link_text)
        buffer_add_text(out, "connected");
    else if (seen->kind == OBSERVED_LINK_EVENT && seen->warning_count == 0)
        buffer_add_text(out, seen->link_text);
}

static void add_duration(struct buffer *out, usec duration)
{
    /* Rounded down, so that a gap that is too short never reads as long enough. */
    usec tenths = usec_max(duration, 0) / (MILLISECOND / 10);
    if (tenths < 10)
        buffer_printf(out, "0.%ld ms", (long)tenths);
    else
        buffer_printf(out, "%ld ms", (long)(tenths / 10));
}

static void add_obstacle(struct buffer *out, const struct obstacle *obstacle)
{
    bool is_lockout = obstacle->kind == OBSTACLE_LOCKOUT;
    if (is_lockout)
        reason_add_lockout(out, &obstacle->lockout);
    else
        reason_add_clause(out, obstacle->clause, &obstacle->value);
    if (obstacle->kind == OBSTACLE_OFF)
        buffer_printf(out, " or %s", reason_power_phrase(POWER_COOLING));
    if (obstacle->assumes_switch)
        buffer_printf(out, ", unless it was %s already",
                      is_lockout && obstacle->lockout.to_on ? "off" : "on");
}

static void add_warning(struct buffer *out, const struct observation *seen,
                        const struct warning *warning)
{
    /* The whole warning, or what stands before its details. */
    static const char *const words[] = {
        [WARNING_MISTAKE] = "",
        [WARNING_PASSWORD_CHARACTERS] = "the password holds characters that it cannot have",
        [WARNING_PARITY] = "parity error in byte ",
        [WARNING_BEFORE_REPLY] = "sent before the reply to the last request, ",
        [WARNING_SHORT_GAP] = "gap too short: ",
        [WARNING_OBSTACLE] = "will not work now: ",
        [WARNING_UNSURE] = "may answer an earlier request, so it is not used",
        [WARNING_LATE] = "is a late reply to '",
        [WARNING_MAYBE_LATE] = "may be a late reply to '",
        [WARNING_MALFORMED] = "malformed; not used",
        [WARNING_CUT] = "no terminator; not used",
        [WARNING_NOT_TEXT] = "not text; if it should be, check the baud rate",
        [WARNING_SECOND_ANSWER] = "a second answer that differs; neither is used",
        [WARNING_NO_REPLY] = "no reply in ",
        [WARNING_NO_TRUSTED_REPLY] = "no reply that can be trusted",
        [WARNING_ONLY_ECHO] = "no reply, only the request coming back",
        [WARNING_LOOPBACK] = "no reply, only the request coming back: loopback",
        [WARNING_LINK] = "",
    };
    const struct model *model = seen->state->model;
    bool is_damage = warning->kind == WARNING_MALFORMED || warning->kind == WARNING_CUT;
    LOCAL_BUFFER(fault);
    if (is_damage && model->framing.is_binary &&
        framing_add_fault(&fault, &model->framing, WIRE_REPLY, seen->record.bytes))
        buffer_add_text(&fault, "; not used");
    buffer_add_item(out, "; ", fault.size > 0 ? buffer_text(&fault) : words[warning->kind]);
    switch (warning->kind) {
    case WARNING_MISTAKE:
        mistake_add_words(out, model, seen->record.bytes, warning->mistake);
        break;
    case WARNING_PARITY:
        buffer_printf(out, "%zu%s", seen->record.parity_error_at,
                      seen->kind == OBSERVED_REQUEST ? "" : "; not used");
        break;
    case WARNING_BEFORE_REPLY:
        add_duration(out, warning->duration);
        buffer_add_text(out, " after it");
        break;
    case WARNING_SHORT_GAP:
        add_duration(out, warning->duration);
        buffer_printf(out, ", needs %ld ms", usec_to_ms(model->timing.gap));
        break;
    case WARNING_OBSTACLE:
        add_obstacle(out, warning->obstacle);
        break;
    case WARNING_LATE:
    case WARNING_MAYBE_LATE:
        trace_describe_request(out, warning->command, NULL);
        buffer_add_text(out, "', so it is not used");
        break;
    case WARNING_NO_REPLY:
        buffer_printf(out, "%ld ms", usec_to_ms(warning->duration));
        break;
    case WARNING_LINK:
        buffer_add_text(out, seen->link_text);
        break;
    default:
        break;
    }
}

static void make_record(void *context, const struct observation *seen)
{
    struct record_maker *maker = context;
    buffer_clear(&maker->meaning);
    buffer_clear(&maker->warning);
    add_meaning(&maker->meaning, seen);
    for (size_t i = 0; i < seen->warning_count; i++)
        add_warning(&maker->warning, seen, &seen->warnings[i]);
    struct record record = seen->record;
    record.meaning = buffer_text(&maker->meaning);
    record.warning = buffer_text(&maker->warning);
    maker->sink(maker->context, &record);
}

static void free_maker(void *context)
{
    struct record_maker *maker = context;
    buffer_free(&maker->meaning);
    buffer_free(&maker->warning);
    free(maker);
}

struct tracker *trace_tracker_new(const struct model *model, record_sink *sink, void *context)
{
    static const struct observer observer = {make_record, free_maker};
    struct record_maker *maker = xcalloc(1, sizeof *maker);
    *maker = (struct record_maker){.sink = sink, .context = context};
    return tracker_new(model, &observer, maker);
}
