#include "jobs/verb_list.h"

#include "base/text.h"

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

bool verb_check(const struct verb *verb, const struct options *options, struct error *error)
{
    uint64_t allowed =
        verb->options |
        (options_has(options, OPTION_DEMO) ? verb_sim.options & ~OPTION_BIT(OPTION_LISTEN) : 0);
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (option_infos[id].scope == SCOPE_COMMAND && options_has(options, id) &&
            !(allowed & OPTION_BIT(id)))
            return error_set(error, "--%s does not go with %s", option_infos[id].name, verb->name);
    }
    size_t count = options->words.count > 0 ? options->words.count - 1 : 0;
    if (count < verb->fewest_arguments || count > verb->most_arguments)
        return error_set(error, "too %s arguments; usage: %s%s%s",
                         count < verb->fewest_arguments ? "few" : "many", verb->name,
                         *verb->usage ? " " : "", verb->usage);
    return true;
}

enum status verb_run(const struct verb *verb, const struct options *options,
                     struct connection *connection, const struct job_user *user)
{
    struct job job = job_begin(options, connection, user);
    enum status status = verb->run(&job);
    job_end(&job);
    return status;
}
