/* Model files. One that loads is then put to every use, since a user's own may be very odd. */
#include <stdlib.h>

#include "fuzz/checks.h"
#include "fuzz/draw.h"
#include "fuzz/targets.h"
#include "fuzz/traffic.h"
#include "model/frame_parts.h"
#include "output/explain_bytes.h"
#include "output/request_formats.h"
#include "sim/cable.h"
#include "sim/faults.h"

enum {
    MAX_CONTROLS = 24, /* tried in one run; which ones depends on the file's size */
};

static void use_control(struct rig *rig, const struct control *control, size_t salt)
{
    const uint8_t choices[] = {(uint8_t)salt, (uint8_t)salt};
    struct span input = {choices, sizeof choices};
    struct order order;
    struct request_formats formats;
    struct error error;
    check_printable(control->name);
    check_printable(control->label);
    check_printable(control->group);
    check_printable(control->note);
    if (traffic_order(&order, &input, control, true)) {
        order.is_agreed = true;
        rig_submit(rig, order);
        if (request_formats_make(&formats, rig->model, control,
                                 *order.value.text ? &order.value : NULL, NULL, &error))
            check_printable(formats.meaning);
        rig_run(rig, 300 * MILLISECOND);
    }
    if (traffic_order(&order, &input, control, false))
        rig_submit(rig, order);
    rig_run(rig, 100 * MILLISECOND);
}

static void drive(const struct model *model, size_t salt)
{
    struct rig *rig = traffic_rig(model, salt % 4 ? POWER_ON : POWER_STANDBY, false);
    engine_set_polling(rig->engine, true);
    rig_run(rig, 300 * MILLISECOND);
    for (size_t i = 0; i < model->control_count && i < MAX_CONTROLS; i++) {
        const struct control *control = &model->controls[(salt + i) % model->control_count];
        if (control != model->power || salt % 4 == 0)
            use_control(rig, control, salt);
    }
    rig->is_silent = true;
    rig_run(rig, 3 * SECOND);
    check_state(rig->state, rig->now);
    /* The rig must let go of the model. */
    rig_new(RAW, POWER_ON);
}

static void explain(const struct model *model, struct span bytes)
{
    struct arena arena = {0};
    struct explanation explanation = explain_bytes(model, bytes, &arena);
    for (size_t i = 0; i < explanation.count; i++) {
        struct parts parts;
        check_record(NULL, &explanation.frames[i]);
        frame_parts_of_request(&parts, model, explanation.frames[i].bytes);
        frame_parts_of_reply(&parts, model, explanation.frames[i].bytes, span_of(""));
    }
    arena_free(&arena);
}

struct rehearsal {
    const struct model *model;
    struct span request;
    size_t turn;
};

static void rehearse_fault(void *context, const char *name, const char *description)
{
    struct rehearsal *rehearsal = context;
    check_printable(description);
    if (rehearsal->turn++ % 8 != 0)
        return;
    struct sim_options options = {
        .link.line = rehearsal->model->line,
        .state = power_word((enum power)(rehearsal->turn / 8 % POWER_UNKNOWN)),
        .speed = 1,
        .faults = &name,
        .fault_count = 1,
    };
    struct error error;
    struct buffer replies = {0};
    struct cable *cable = cable_new(rehearsal->model, &options, 0, &error);
    if (!cable)
        return;
    cable_connect(cable, 0);
    for (usec now = 0; now < 300 * MILLISECOND; now += 100 * MILLISECOND) {
        cable_receive(cable, rehearsal->request, now);
        cable_send(cable, now + 99 * MILLISECOND, &replies);
    }
    explain(rehearsal->model, span_head(buffer_span(&replies), 64));
    buffer_free(&replies);
    cable_free(cable);
}

static void rehearse(const struct model *model, size_t salt)
{
    struct buffer request = {0};
    if (model->example_count > 0)
        buffer_add(&request, model->examples[salt % model->example_count].bytes);
    model->framing.kind->wrap(&model->framing, WIRE_REQUEST, &request);
    explain(model, buffer_span(&request));
    explain(model, span_after(buffer_span(&request), 1));
    sim_each_fault(model, rehearse_fault, &(struct rehearsal){model, buffer_span(&request), salt});
    buffer_free(&request);
}

void fuzz_model(struct span input)
{
    struct error error;
    if (names_a_path(input))
        return;
    struct model *model = catalog_parse(input, TOP_SRCDIR "/data/models/made-up.ini", &error);
    if (!model) {
        check_error(&error);
        assert_contains(error.message, ".ini:");
        return;
    }
    check_printable(model->name);
    drive(model, input.size);
    rehearse(model, input.size);
    model_free(model);
}
