#include "jobs/verb_list.h"

#include "base/text.h"
#include "jobs/json.h"

const struct verb *const verbs[] = {
    &verb_ports,
    &verb_models,
    &verb_controls,
    &verb_status,
    &verb_get,
    &verb_set,
    &verb_press,
    &verb_send,
    &verb_detect,
    &verb_bytes,
    &verb_decode,
    &verb_replay,
    &verb_tap,
    /* Finding and debugging */
    &verb_snapshot,
    &verb_diff,
    &verb_apply,
    &verb_report,
    /* Rehearsing */
    &verb_sim,
    NULL,
};

const struct verb *verb_find(const char *name)
{
    const struct verb *const *verb = verbs;
    while (*verb && !text_alike((*verb)->name, name))
        verb++;
    return *verb;
}

const char *verb_nearest(const char *name)
{
    struct nearest nearest = {0};
    for (const struct verb *const *verb = verbs; *verb; verb++)
        nearest_offer(&nearest, name, (*verb)->name);
    return nearest.best;
}

bool verb_takes_option(const struct verb *verb, const struct options *options, enum option_id id)
{
    uint64_t allowed =
        (verb ? verb->options : 0) |
        (options_has(options, OPTION_DEMO) ? verb_sim.options & ~OPTION_BIT(OPTION_LISTEN) : 0);
    return option_infos[id].scope != SCOPE_COMMAND || allowed & OPTION_BIT(id);
}

bool verb_takes_control(enum takes takes, const struct control *control)
{
    if (takes == TAKES_ASSIGNMENT)
        return control_is_writable(control) && !control_is_pressed(control);
    return takes == TAKES_READABLE ? control_is_readable(control)
                                   : takes == TAKES_PRESSABLE && control_is_pressed(control);
}

bool verb_check(const struct verb *verb, const struct options *options, struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (options_has(options, id) && !verb_takes_option(verb, options, id))
            return error_set(error, "--%s does not go with %s", option_infos[id].name, verb->name);
    }
    size_t count = options->words.count > 0 ? options->words.count - 1 : 0;
    if (count < verb->fewest_arguments || count > verb->most_arguments)
        return error_set(error, "too %s arguments; usage: %s%s%s",
                         count < verb->fewest_arguments ? "few" : "many", verb->name,
                         *verb->usage ? " " : "", verb->usage);
    return true;
}

enum status verb_run(const struct verb *verb, struct job *job)
{
    struct job_output output = {0};
    job->output = &output;
    enum status status = verb->run(job);
    job->output = NULL;
    if (!job_wants_json(job) || output.has_printed || status == STATUS_WRONG_CALL)
        return status;
    const char *problem = output.first_failure.message;
    job_print_json(job, verb->describe_failure
                            ? verb->describe_failure(job, problem)
                            : json_pack("{s:o}", "problem", json_of_text(problem)));
    return status;
}
