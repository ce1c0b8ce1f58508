/* controls: lists what can be read, set and pressed on a model or on one unit. */
#include <string.h>

#include "commands/common/capabilities.h"
#include "commands/subcommand_list.h"
#include "output/json.h"

static json_t *json_of_control(struct job *job, const struct control *control)
{
    json_t *object =
        json_pack("{s:s, s:s, s:s, s:s, s:b, s:b, s:b}", "name", control->name, "label",
                  control->label, "group", control->group, "kind",
                  control_kind_names[control->kind], "readable", control_is_readable(control),
                  "writable", control_is_writable(control), "dangerous", control->is_dangerous);
    if (control->kind == KIND_RANGE) {
        struct range range = capabilities_range(job, control);
        json_object_set_new(object, "min",
                            control->has_range ? json_integer(range.min) : json_null());
        json_object_set_new(object, "max",
                            control->has_range ? json_integer(range.max) : json_null());
    } else if (control->kind == KIND_CHOICE || control->kind == KIND_STEP) {
        json_t *words = json_array();
        for (size_t i = 0; i < control->choice_count; i++) {
            if (capabilities_has_choice(job, control, &control->choices[i]))
                json_array_append_new(words, json_string(control->choices[i].word));
        }
        json_object_set_new(object, "choices", words);
    }
    const char *read_standing =
        control_is_readable(control) ? control_standing_names[control->read_standing] : NULL;
    json_object_update_new(object,
                           json_pack("{s:o, s:o, s:s, s:s?}", "unit", json_of_text(control->unit),
                                     "note", json_of_text(control->note), "standing",
                                     control_standing_names[control->standing], "read-standing",
                                     read_standing));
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
    LOCAL_TEXT(name) = xasprintf("  %s", control->name);
    LOCAL_BUFFER(about);
    if (control_is_writable(control) && !control_is_pressed(control))
        capabilities_describe(&about, job, control);
    if (control->is_dangerous)
        buffer_add_item(&about, " ", "(dangerous)");
    add_standing(&about, "", control->standing);
    if (control_is_readable(control) && control->read_standing != control->standing)
        add_standing(&about, "the read is ", control->read_standing);
    const char *commands = control_is_pressed(control)     ? "press"
                           : !control_is_writable(control) ? "get"
                           : control_is_readable(control)  ? "get set"
                                                           : "set";
    TABLE_ADD(table, name, commands, buffer_text(&about));
}

static enum status run_controls(struct job *job)
{
    result_set_shape(job->result, json_array(), NULL);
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
    result_add_table(job->result, &table);
    result_set_document(job->result, array);
    return STATUS_DONE;
}

const struct subcommand subcommand_controls = {
    .name = "controls",
    .usage = "",
    .summary = "list a model's controls and their values",
    .details = "With a port, it leaves out what that unit says it lacks.",
    .run = run_controls,
};
