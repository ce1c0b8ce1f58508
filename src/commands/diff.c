/* diff: compares a snapshot with the projector, or with another snapshot. */
#include <string.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/utf8.h"
#include "commands/commissioning/arguments.h"
#include "commands/commissioning/readout.h"
#include "commands/subcommand_list.h"

enum {
    MAX_TITLE_LENGTH = 16
};

struct diff_side {
    const char *key;   /* in JSON */
    const char *title; /* in the table */
    const struct setting_values *settings;
    bool is_simulated;
};

struct comparison {
    struct diff_side sides[2];
    struct table table;
    json_t *differences;
    json_t *not_compared;
    size_t same;
    enum status status;
};

static struct comparison comparison_begin(struct diff_side left, struct diff_side right)
{
    struct comparison comparison = {
        .sides = {left, right}, .differences = json_array(), .not_compared = json_array()};
    TABLE_ADD(&comparison.table, "Setting", left.title, right.title, "");
    return comparison;
}

/* By name, as the sides may be of different models. */
static const struct setting *find(const struct diff_side *side, const char *name)
{
    static const struct setting absent;
    const struct control *control = model_control(side->settings->model, name);
    return control ? setting_values_at(side->settings, control) : &absent;
}

static const char *cell_of(const struct setting *setting)
{
    return setting_reading(setting) ? setting->value.text : setting->is_listed ? "not read" : "-";
}

static void add_row(struct comparison *comparison, json_t *list, const char *name, const char *note)
{
    const struct diff_side *sides = comparison->sides;
    json_t *row = json_pack("{s:s}", "name", name);
    for (size_t i = 0; i < COUNT_OF(comparison->sides); i++)
        json_object_set_new(
            row, sides[i].key,
            setting_json(find(&sides[i], name), model_control(sides[i].settings->model, name)));
    json_object_set_new(row, "reason", json_of_text(note));
    json_array_append_new(list, row);
    TABLE_ADD(&comparison->table, name, cell_of(find(&sides[0], name)),
              cell_of(find(&sides[1], name)), note);
}

static void compare(struct comparison *comparison, const char *name)
{
    const struct setting *left = find(&comparison->sides[0], name);
    const struct setting *right = find(&comparison->sides[1], name);
    const struct setting *lacking = left->has_value ? right : left;
    if (right->has_value && setting_is(left, &right->value)) {
        comparison->same++;
        return;
    }
    if (left->has_value || right->has_value)
        comparison->status = status_worst(comparison->status,
                                          lacking->was_silent ? STATUS_NO_LINK : STATUS_REJECTED);
    const struct control *control = model_control(comparison->sides[1].settings->model, name);
    bool is_near = left->has_value && right->has_value &&
                   value_may_round_to(&left->value, &right->value, control);
    if (setting_reading(lacking))
        add_row(comparison, comparison->differences, name, is_near ? "may be rounding" : "");
    else if (!lacking->is_listed && (left->has_value || right->has_value))
        add_row(comparison, comparison->differences, name, "in one file only");
    else if (left->is_listed || right->is_listed)
        add_row(comparison, comparison->not_compared, name,
                lacking->is_listed ? lacking->reason : right->reason);
}

static void add_omissions(struct comparison *comparison, const struct snapshot *snapshot)
{
    for (size_t i = 0; i < snapshot->omission_count; i++) {
        const struct omission *omission = &snapshot->omissions[i];
        json_array_append_new(comparison->not_compared,
                              json_pack("{s:s, s:s, s:n, s:s}", "name", omission->name,
                                        comparison->sides[0].key, omission->value,
                                        comparison->sides[1].key, "reason", omission->reason));
        TABLE_ADD(&comparison->table, omission->name, omission->value, "-", omission->reason);
        comparison->status = status_worst(comparison->status, STATUS_REJECTED);
    }
}

static enum status give_result(const struct job *job, struct comparison *comparison)
{
    size_t different = json_array_size(comparison->differences);
    size_t unknown = json_array_size(comparison->not_compared);
    const struct diff_side *sides = comparison->sides;
    json_t *document =
        json_pack("{s:b, s:I, s:o, s:o, s:{s:b, s:b}}", "same", comparison->status == STATUS_DONE,
                  "matching", (json_int_t)comparison->same, "differences", comparison->differences,
                  "not-compared", comparison->not_compared, "from-demo", sides[0].key,
                  sides[0].is_simulated, sides[1].key, sides[1].is_simulated);
    setting_values_add_unknown(document, sides[1].settings);
    result_set_document(job->result, document);
    if (different + unknown > 0)
        result_add_table(job->result, &comparison->table);
    table_free(&comparison->table);
    if (different + unknown == 0)
        result_add_paragraph(job->result, "No differences in %zu setting%s.", comparison->same,
                             text_plural(comparison->same));
    else if (unknown == 0)
        result_add_paragraph(job->result, "%zu different, %zu matching.", different,
                             comparison->same);
    else
        result_add_paragraph(job->result, "%zu different, %zu matching, %zu not compared.",
                             different, comparison->same, unknown);
    const struct setting *left = find(&sides[0], role_name(ROLE_INPUT));
    const struct setting *right = find(&sides[1], role_name(ROLE_INPUT));
    if (left->has_value && setting_reading(right) && !setting_is(left, &right->value) &&
        different + unknown > 1)
        result_add_paragraph(
            job->result,
            "The inputs differ, and a projector may keep its settings for each input.");
    return comparison->status;
}

static enum status compare_with_projector(struct job *job, struct snapshot *snapshot)
{
    enum status status = arguments_fit_snapshot(job, snapshot);
    if (status != STATUS_DONE)
        return status;
    const struct model *model = snapshot->model;
    const struct setting_values *wanted = snapshot_settings(snapshot);
    bool is_demo = job_is_demo(job);
    struct readout readout;
    if (!readout_begin(&readout, job) || !readout_need_power(&readout, "compare its settings"))
        return readout.status;
    for (size_t i = 0; i < model->control_count; i++) {
        if (wanted->items[i].has_value)
            readout_want(&readout, &model->controls[i]);
    }
    if (!readout_read_wanted(&readout, "Reading settings"))
        return readout.status;
    struct comparison comparison =
        comparison_begin((struct diff_side){"file", "File", wanted, snapshot->is_simulated},
                         (struct diff_side){"projector", is_demo ? "Simulator" : "Projector",
                                            &readout.found, is_demo});
    for (size_t i = 0; i < readout.wanted_count; i++)
        compare(&comparison, readout.wanted[i]->name);
    add_omissions(&comparison, snapshot);
    return give_result(job, &comparison);
}

static bool is_usable_title(const char *name)
{
    return utf8_is_printable(span_of(name)) && utf8_length(name) <= MAX_TITLE_LENGTH;
}

static enum status compare_files(const struct job *job, const struct snapshot *a,
                                 const struct snapshot *b)
{
    struct error error;
    if (!snapshot_check_family(a, b->model, &error))
        return job_refuse(job, &error);
    const char *name_a = paths_base_name(a->path);
    const char *name_b = paths_base_name(b->path);
    bool has_names =
        is_usable_title(name_a) && is_usable_title(name_b) && strcmp(name_a, name_b) != 0;
    struct comparison comparison =
        comparison_begin((struct diff_side){"first", has_names ? name_a : "First file",
                                            snapshot_settings(a), a->is_simulated},
                         (struct diff_side){"second", has_names ? name_b : "Second file",
                                            snapshot_settings(b), b->is_simulated});
    for (size_t i = 0; i < a->model->control_count; i++)
        compare(&comparison, a->model->controls[i].name);
    for (size_t i = 0; i < b->model->control_count; i++) {
        if (!model_control(a->model, b->model->controls[i].name))
            compare(&comparison, b->model->controls[i].name);
    }
    return give_result(job, &comparison);
}

static enum status run_diff(struct job *job)
{
    result_set_shape(job->result,
                     json_pack("{s:n, s:b, s:i, s:[], s:[], s:n}", "problem", "same", false,
                               "matching", 0, "differences", "not-compared", "from-demo"),
                     "problem");
    LOCAL_SNAPSHOT(a);
    LOCAL_SNAPSHOT(b);
    enum status status = arguments_read_snapshot(job, &a, job->arguments[0]);
    if (status == STATUS_DONE && job->argument_count == 1)
        return compare_with_projector(job, &a);
    if (status == STATUS_DONE)
        status = arguments_read_snapshot(job, &b, job->arguments[1]);
    return status == STATUS_DONE ? compare_files(job, &a, &b) : status;
}

const struct subcommand subcommand_diff = {
    .name = "diff",
    .usage = "FILE [FILE]",
    .summary = "compare a snapshot with the projector, or two",
    .details = "Ends with status 1 if anything differs. What cannot be read is listed as not "
               "compared, never as the same. With two files it opens no port.",
    .takes = TAKES_FILE,
    .fewest_arguments = 1,
    .most_arguments = 2,
    .run = run_diff,
};
