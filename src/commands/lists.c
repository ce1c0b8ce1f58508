/* ports, models and controls: lists that need no projector. */
#include <stdlib.h>
#include <string.h>

#include "commands/capabilities.h"
#include "commands/subcommand_list.h"
#include "link/ports.h"
#include "model/catalog.h"
#include "output/json.h"
#include "output/table.h"

static enum status run_ports(struct job *job)
{
    size_t count = 0;
    struct port *ports = ports_list(&count);
    json_t *array = json_array();
    struct table table = {0};
    for (const struct port *port = ports; port < ports + count; port++) {
        json_array_append_new(array, json_pack("{s:s, s:o, s:o, s:o, s:o}", "path", port->path,
                                               "description", json_of_text(port->description),
                                               "stable-path", json_of_text(port->stable_path),
                                               "serial-number", json_of_text(port->serial_number),
                                               "usb-id", json_of_text(port->usb_id)));
        TABLE_ADD(&table, port->path, port->usb_id, port->description);
        if (*port->stable_path)
            TABLE_ADD(&table, "", "", port->stable_path);
    }
    free(ports);
    job_print_either(job, array, &table);
    const char *advice = ports_advice();
    if (advice)
        job_fail(job, STATUS_DONE, "%s", advice);
    else if (count == 0)
        job_fail(job, STATUS_DONE, "no serial ports found; is the adapter plugged in?");
    return STATUS_DONE;
}

static json_t *json_of_model(const struct model *model)
{
    json_t *aliases = json_array();
    for (size_t i = 0; i < model->alias_count; i++)
        json_array_append_new(aliases, json_string(model->aliases[i]));
    return json_pack("{s:s, s:s, s:o, s:s, s:o, s:o, s:o}", "id", model->id, "name", model->name,
                     "aliases", aliases, "family", model->family, "baud",
                     model->is_network_only ? json_null() : json_integer(model->line.baud),
                     "tcp-port", model->tcp_port ? json_integer(model->tcp_port) : json_null(),
                     "file", json_of_text(model->path));
}

static void add_model_row(struct table *table, const struct model *model)
{
    struct buffer link = {0};
    struct buffer names = {0};
    if (!model->is_network_only)
        buffer_add_text(&link, LINE_TEXT(&model->line));
    if (model->tcp_port)
        buffer_printf(&link, "%sTCP %u", link.size ? ", " : "", model->tcp_port);
    buffer_add_text(&names, model->name);
    for (size_t i = 0; i < model->alias_count; i++) {
        if (!strstr(model->name, model->aliases[i]))
            buffer_add_item(&names, ", ", model->aliases[i]);
    }
    TABLE_ADD(table, model->id, buffer_text(&link), buffer_text(&names));
    buffer_free(&link);
    buffer_free(&names);
}

static enum status run_models(struct job *job)
{
    struct catalog catalog;
    struct table table = {0};
    json_t *array = json_array();
    catalog_load(&catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        json_array_append_new(array, json_of_model(catalog.models[i]));
        add_model_row(&table, catalog.models[i]);
    }
    job_print_either(job, array, &table);
    /* One broken file must not take the list away from a script. */
    for (size_t i = 0; i < catalog.mistake_count; i++)
        job_fail(job, STATUS_DONE, "%s", catalog.mistakes[i].message);
    catalog_free(&catalog);
    return STATUS_DONE;
}

static json_t *json_of_control(struct job *job, const struct control *control)
{
    json_t *object =
        json_pack("{s:s, s:s, s:s, s:s, s:b, s:b, s:b}", "name", control->name, "label",
                  control->label, "group", control->group, "kind", control_kind_name(control->kind),
                  "readable", control_is_readable(control), "writable",
                  control_is_writable(control), "dangerous", control->is_dangerous);
    if (control->kind == KIND_RANGE) {
        json_object_set_new(object, "min", json_integer(control->min));
        json_object_set_new(object, "max", json_integer(control->max));
    } else if (control->kind == KIND_CHOICE || control->kind == KIND_STEP) {
        json_t *words = json_array();
        for (size_t i = 0; i < control->choice_count; i++) {
            if (capabilities_has_choice(job, control, &control->choices[i]))
                json_array_append_new(words, json_string(control->choices[i].word));
        }
        json_object_set_new(object, "choices", words);
    }
    json_object_set_new(object, "unit", json_of_text(control->unit));
    json_object_set_new(object, "note", json_of_text(control->note));
    json_object_set_new(object, "standing", json_string(standing_name(control->standing)));
    json_object_set_new(
        object, "read-standing",
        json_of_text(control_is_readable(control) ? standing_name(control->read_standing) : NULL));
    return object;
}

static void add_standing(struct buffer *out, const char *part, enum standing standing)
{
    static const char *const sources[] = {[STANDING_RELATED] = "from a related model",
                                          [STANDING_DRIVER] = "from a driver",
                                          [STANDING_GUESS] = "a guess"};
    if (standing != STANDING_MODEL)
        buffer_printf(out, "%s(%s%s)", out->size ? " " : "", part, sources[standing]);
}

static void add_control_row(struct table *table, struct job *job, const struct control *control)
{
    struct buffer name = {0};
    struct buffer about = {0};
    buffer_printf(&name, "  %s", control->name);
    if (control_is_writable(control) && !control_is_pressed(control))
        capabilities_describe(&about, job, control);
    if (control->is_dangerous)
        buffer_add_item(&about, " ", "(dangerous)");
    add_standing(&about, "", control->standing);
    if (control_is_readable(control) && control->read_standing != control->standing)
        add_standing(&about, "the read is ", control->read_standing);
    const char *verbs_for_it = control_is_pressed(control)     ? "press"
                               : !control_is_writable(control) ? "get"
                               : control_is_readable(control)  ? "get set"
                                                               : "set";
    TABLE_ADD(table, buffer_text(&name), verbs_for_it, buffer_text(&about));
    buffer_free(&name);
    buffer_free(&about);
}

static enum status run_controls(struct job *job)
{
    enum status status = job_need_model(job);
    if (status != STATUS_DONE || (status = capabilities_read(job)) != STATUS_DONE)
        return status;
    const struct model *model = job->connection->model;
    struct table table = {0};
    json_t *array = json_array();
    const char *group = "";
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (control->is_hidden || !capabilities_has_control(job, control))
            continue;
        if (strcmp(group, control->group) != 0)
            TABLE_ADD(&table, control->group);
        group = control->group;
        json_array_append_new(array, json_of_control(job, control));
        add_control_row(&table, job, control);
    }
    job_print_either(job, array, &table);
    return STATUS_DONE;
}

static json_t *list_no_controls(const struct job *job, const char *problem)
{
    (void)job;
    (void)problem;
    return json_array();
}

const struct subcommand subcommand_ports = {
    .name = "ports",
    .usage = "",
    .summary = "list the serial ports",
    .run = run_ports,
};

const struct subcommand subcommand_models = {
    .name = "models",
    .usage = "",
    .summary = "list the models",
    .run = run_models,
};

const struct subcommand subcommand_controls = {
    .name = "controls",
    .usage = "",
    .summary = "list a model's controls and their values",
    .details = "With a port, it leaves out what that unit says it lacks.",
    .run = run_controls,
    .describe_failure = list_no_controls,
};
