#include "model/manual.h"

#include <string.h>

#include "base/text.h"
#include "model/condition.h"
#include "model/reply.h"
#include "model/request.h"

static const struct model *model;
static struct arena arena;
static struct value *known;
/* A line for each thing that was tried, such as "set input dvi". */
static struct buffer tried;

static const struct value *find_known(const void *context, const struct control *control)
{
    (void)context;
    return *known[control->index].text ? &known[control->index] : NULL;
}

static const struct values values = {find_known, NULL};

static const char *joined(const char *start, const char *end)
{
    return arena_adopt(&arena, xasprintf("%s%s", start, end));
}

static const char *line_for(const char *subcommand, const struct control *control, const char *word)
{
    return arena_adopt(&arena, xasprintf("\n%s %s %s\n", subcommand, control->name, word));
}

static const char *command_line(const struct command *command)
{
    return line_for("command", command->control,
                    arena_adopt(&arena, xasprintf("%zu", command->index)));
}

void manual_open(const struct model *chosen)
{
    model = chosen;
    known = arena_array(&arena, model->control_count, sizeof *known);
    buffer_clear(&tried);
}

static void require(const char *line)
{
    if (!strstr(buffer_text(&tried), line))
        fail_msg("the table for %s leaves out: %s", model->id, line);
}

static void require_values(const struct control *control)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        if (control->choices[i].is_settable)
            require(line_for("set", control, control->choices[i].word));
        if (control->choices[i].reads.count > 0 && control->reads.count > 0)
            require(line_for("get", control, control->choices[i].word));
    }
    const long ends[] = {control->min, control->max};
    for (size_t i = 0; control->kind == KIND_RANGE && i < COUNT_OF(ends); i++) {
        const char *number = arena_adopt(&arena, xasprintf("%ld", ends[i]));
        require(line_for("set", control, number));
        require(line_for("get", control, number));
    }
    if (control->reads.count > 0)
        require(line_for("read", control, ""));
}

void manual_close(void)
{
    for (size_t i = 0; i < model->command_count; i++)
        require(command_line(model->commands[i]));
    for (size_t i = 0; i < model->control_count; i++)
        require_values(&model->controls[i]);
    for (size_t i = 0; i < model->error_bit_count; i++)
        require(line_for("raise", model->errors, model->error_bits[i].name));
    for (size_t i = 0; i < model->refusal_count; i++)
        require(line_for("refuse", model->power, model->refusals[i].meaning));
    arena_free(&arena);
    buffer_free(&tried);
}

void given(const char *name, const char *code)
{
    const struct control *control = test_control(model, name);
    assert_int_equal(
        value_code_decode(&known[control->index], control, WIRE_REPLY, span_of(code), false),
        WIRE_VALUE);
}

static const struct command *sends(const struct variants *variants, const struct control *control,
                                   const struct value *value, const char *request)
{
    const struct command *command = variants_pick(variants, &values);
    struct frame frame;
    if (!command || !request_encode(&frame, model, command, control, value, &values)) {
        fail_msg("%s cannot send %s", control->name, request);
        return NULL;
    }
    assert_bytes(frame_span(&frame), span_of(joined(request, "\r")));
    assert_non_null(request_decode(model, frame_span(&frame), NULL));
    buffer_add_text(&tried, command_line(command));
    return command;
}

static void answers(struct reply *reply, const struct command *command, const char *request,
                    const char *frame, enum reply_kind kind)
{
    reply_decode(reply, model, command, span_of(request), span_of(joined(frame, "\r")));
    if (reply->kind != kind)
        fail_msg("'%s' to '%s' is of kind %d, not %d", frame, request, reply->kind, kind);
}

void sets(const char *name, const char *word, const char *request, const char *ack)
{
    const struct control *control = test_control(model, name);
    struct value value;
    struct error error;
    struct reply reply;
    if (word && !value_parse(&value, control, word, &error))
        fail_msg("%s", error.message);
    /* Scripts rely on the exact word. */
    if (word)
        assert_string_equal(value.text, word);
    assert_int_equal(word == NULL, control_is_pressed(control));
    const struct command *command = sends(&control->writes, control, word ? &value : NULL, request);
    if (ack)
        answers(&reply, command, request, *ack ? ack : request, REPLY_ACK);
    else
        assert_int_equal(command->acks.count, 0);
    buffer_add_text(&tried, line_for("set", control, word ? word : ""));
}

void reads(const char *name, const char *request, const char *reply_frame, const char *text)
{
    const struct control *control = test_control(model, name);
    struct reply reply;
    answers(&reply, sends(&control->reads, control, NULL, request), request, reply_frame,
            REPLY_VALUES);
    const struct field *field = fields_find(&reply.fields, control);
    assert_string_equal(field && field->has_value ? field->value.text : "(none)",
                        text ? text : "(none)");
    buffer_add_text(&tried, line_for("read", control, ""));
    buffer_add_text(&tried, line_for("get", control, text ? text : ""));
}

void refuses(const char *request, const char *reply_frame, const char *meaning)
{
    struct reply reply;
    answers(&reply, request_identify(model, span_of(request), false, NULL), request, reply_frame,
            REPLY_REFUSAL);
    assert_string_equal(reply.refusal, meaning);
    buffer_add_text(&tried, line_for("refuse", model->power, meaning));
}

void raises(const char *name, const char *code, const char *errors)
{
    struct buffer names = {0};
    given(name, code);
    for (size_t i = 0; i < model->error_bit_count; i++) {
        if (condition_judge(&model->error_bits[i].when, &values) != TRUTH_YES)
            continue;
        buffer_add_item(&names, " ", model->error_bits[i].name);
        buffer_add_text(&tried, line_for("raise", model->errors, model->error_bits[i].name));
    }
    assert_string_equal(buffer_text(&names), errors);
    buffer_free(&names);
    *known[test_control(model, name)->index].text = '\0';
}

struct item {
    const char *word;
    const char *bytes;
};

static bool next_item(char **rest, const char *lead, struct item *item)
{
    char *text = text_next_item(rest, ',');
    if (text) {
        item->word = text_next_item(&text, '=');
        assert_non_null(text);
        item->bytes = joined(lead, text);
    }
    return text != NULL;
}

void sets_each(const char *name, const char *lead, const char *list, const char *ack)
{
    struct item item;
    for (char *rest = arena_adopt(&arena, xstrdup(list)); next_item(&rest, lead, &item);)
        sets(name, item.word, item.bytes, ack);
}

void reads_each(const char *name, const char *request, const char *lead, const char *list)
{
    struct item item;
    for (char *rest = arena_adopt(&arena, xstrdup(list)); next_item(&rest, lead, &item);)
        reads(name, request, item.bytes, item.word);
}

void presses_each(const char *lead, const char *list, const char *ack)
{
    struct item item;
    for (char *rest = arena_adopt(&arena, xstrdup(list)); next_item(&rest, lead, &item);)
        sets(item.word, NULL, item.bytes, ack);
}
