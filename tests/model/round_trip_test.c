/* Every value of every control survives encoding and decoding, and a trip through the simulator. */
#include "base/text.h"
#include "model/condition.h"
#include "model/models.h"
#include "model/reply.h"
#include "model/request.h"
#include "sim/projector.h"
#include "support/shipped.h"

enum {
    MAX_NUMBERS = 300
};

struct trial {
    const struct model *model;
    const struct control *control;
    struct projector *projector;
};

static const struct value *find_in_projector(const void *context, const struct control *control)
{
    return projector_value(((const struct trial *)context)->projector, control, 0);
}

static void assert_field(const struct fields *fields, const struct control *control,
                         const struct value *value)
{
    const struct field *field = fields_find(fields, control);
    if (!field || !field->has_value || !value_equal(&field->value, value))
        fail_msg("%s %s did not come back", control->name, value->text);
}

static void exchange(struct trial *trial, const struct command *command,
                     const struct frame *request, struct reply *reply)
{
    struct buffer bytes = {0};
    struct framer framer;
    struct frame frame;
    projector_receive(trial->projector, frame_span(request), 0, &bytes);
    framer_init(&framer, &trial->model->framing, WIRE_REPLY);
    reply->kind = REPLY_UNRELATED;
    for (struct span rest = buffer_span(&bytes);
         !reply_is_answer(reply) && framer_take(&framer, &rest, 0, &frame);)
        reply_decode(reply, trial->model, command,
                     request_payload(trial->model, frame_span(request)), frame_span(&frame));
    buffer_free(&bytes);
}

static void assert_reads_as(struct trial *trial, const struct value *value)
{
    struct values others = {find_in_projector, trial};
    const struct command *read = variants_pick(&trial->control->reads, &others);
    struct frame request;
    struct reply reply;
    assert_true(request_encode(&request, trial->model, read, NULL, NULL, NULL));
    assert_ptr_equal(request_decode(trial->model, frame_span(&request), NULL), read);
    exchange(trial, read, &request, &reply);
    assert_int_equal(reply.kind, REPLY_VALUES);
    assert_field(&reply.fields, trial->control, value);
}

static void try_write(struct trial *trial, const char *text)
{
    const struct control *control = trial->control;
    struct values others = {find_in_projector, trial};
    const struct command *write = variants_pick(&control->writes, &others);
    struct value value;
    struct error error;
    struct frame request;
    struct fields fields;
    struct reply reply;
    assert_true(value_parse(&value, control, text, &error));
    assert_true(request_encode(&request, trial->model, write, control, &value, &others));
    assert_non_null(request_decode(trial->model, frame_span(&request), &fields));
    assert_field(&fields, control, &value);
    if (control->kind == KIND_STEP || control == trial->model->power ||
        (value.choice && choice_is_offered(control, value.choice, &others) == TRUTH_NO))
        return;
    exchange(trial, write, &request, &reply);
    bool was_so = reply.kind == REPLY_REFUSAL && control->already_so.count > 0;
    if (!was_so && reply.kind != (write->acks.count > 0 ? REPLY_ACK : REPLY_UNRELATED))
        fail_msg("%s does not take %s %s", trial->model->id, control->name, text);
    if (control->reads.count > 0 && control->rounding == 0)
        assert_reads_as(trial, &value);
}

static void try_reply(const struct control *control, const struct value *value)
{
    struct buffer code = {0};
    struct value decoded;
    if (!value_code_encode(&code, control, WIRE_REPLY, value))
        fail_msg("%s %s has no code", control->name, value->text);
    if (value_code_decode(&decoded, control, WIRE_REPLY, buffer_span(&code), false) != WIRE_VALUE)
        fail_msg("%s %s is not read as a value", control->name, value->text);
    /* A number may have a name. */
    if (!decoded.choice || value->choice)
        assert_string_equal(decoded.text, value->text);
    else
        assert_int_equal(control->type, TYPE_NUMBER);
    buffer_free(&code);
}

/* For a number that has no range. */
static long most_that_fits(const struct control *control)
{
    struct value value;
    LOCAL_BUFFER(code);
    if (control->is_binary || control->type != TYPE_NUMBER)
        return INT8_MAX;
    value_from_number(&value, control, UINT8_MAX);
    value_code_encode(&code, control, WIRE_REPLY, &value);
    return code.size == 2 ? UINT8_MAX : MAX_NUMBERS;
}

static void try_control(struct trial *trial)
{
    const struct control *control = trial->control;
    struct value value;
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        value_from_choice(&value, choice);
        if (choice->is_settable && !control->is_toggle)
            try_write(trial, choice->label);
        if (choice->reads.count > 0 && !choice->reads.items[0].is_glob)
            try_reply(control, &value);
    }
    long max = control->has_range ? control->max : most_that_fits(control);
    for (long number = control->min; control->type == TYPE_NUMBER && number <= max; number++) {
        value_from_number(&value, control, (double)number);
        try_reply(control, &value);
        if (control->kind == KIND_RANGE && !control->is_stepped)
            try_write(trial, value.text);
    }
}

static void every_value_comes_back(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    for (size_t i = 0; models[i]; i++) {
        const struct model *model = models[i];
        for (size_t j = 0; j < model->control_count; j++) {
            struct trial trial = {model, &model->controls[j], projector_new(model, POWER_ON, 1, 0)};
            struct error error;
            /* Every setting works on this input. */
            assert_true(
                projector_preset(trial.projector, model->input, video_input(model), &error));
            const struct clause *mode = needed_mode(model, trial.control);
            if (mode)
                assert_true(
                    projector_preset(trial.projector, mode->control, mode->words[0], &error));
            try_control(&trial);
            projector_free(trial.projector);
        }
    }
}

static void every_minute_of_a_lamp_hour_comes_back(void **state)
{
    (void)state;
    const struct control *hours = test_control(WL6700U, "lamp-hours");
    for (int minute = 0; minute < 60; minute++) {
        struct value value;
        char expected[32];
        value_from_number(&value, hours, 9999 + minute / 60.0);
        try_reply(hours, &value);
        text_format(expected, sizeof expected, "9999 h %02d min", minute);
        assert_string_equal(VALUE_DISPLAY(&value, hours), expected);
    }
}

static void the_simulator_answers_each_read_with_what_it_holds(void **state)
{
    (void)state;
    const struct model *const *models = models_with_commands();
    for (size_t i = 0; models[i]; i++) {
        struct trial trial = {models[i], NULL, projector_new(models[i], POWER_ON, 1, 0)};
        size_t count = 0;
        for (size_t j = 0; j < models[i]->control_count; j++) {
            trial.control = &models[i]->controls[j];
            const struct value *held = projector_value(trial.projector, trial.control, 0);
            /* Only some Optomas send these two, and the simulator is not one of those. */
            bool is_left_out = strcmp(trial.control->name, "normal-hours") == 0 ||
                               strcmp(trial.control->name, "eco-hours") == 0;
            if (!held || trial.control->reads.count == 0 || is_left_out)
                continue;
            struct value value = *held;
            assert_reads_as(&trial, &value);
            count++;
        }
        assert_true(count > 5);
        projector_free(trial.projector);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_value_comes_back),
        cmocka_unit_test(every_minute_of_a_lamp_hour_comes_back),
        cmocka_unit_test(the_simulator_answers_each_read_with_what_it_holds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
