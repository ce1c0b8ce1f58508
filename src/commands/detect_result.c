#include "commands/detect_result.h"

#include <stdlib.h>

#include "base/escape.h"
#include "model/catalog.h"
#include "output/json.h"
#include "output/status_text.h"

enum {
    SAMPLE_SIZE = 16
};

static const struct candidate *named_candidate(const struct search *search)
{
    const struct finding *finding = &search->finding;
    for (size_t i = 0; *finding->name && i < search->lineup.count; i++) {
        const struct candidate *candidate = &search->lineup.items[i];
        if (candidates_are_related(candidate, finding->candidate) &&
            model_is_called(candidate->model, finding->name))
            return candidate;
    }
    return NULL;
}

const struct model *verdict_model(const struct search *search)
{
    const struct candidate *named = named_candidate(search);
    return (named ? named : search->finding.candidate)->model;
}

/* Appends the other models that it may as well be. */
static void add_alternatives(struct buffer *out, const struct search *search)
{
    const struct candidate *found = search->finding.candidate;
    if (named_candidate(search))
        return;
    for (size_t i = 0; i < search->lineup.count; i++) {
        const struct candidate *other = &search->lineup.items[i];
        if (other->model != found->model && candidates_are_related(other, found))
            buffer_add_item(out, " or -m ", other->model->id);
    }
}

static bool is_serial(const struct link_config *link)
{
    return !address_is_network(&link->address);
}

static void add_options(struct buffer *out, const struct search *search)
{
    const struct link_config *link = &search->finding.link;
    const struct model *model = verdict_model(search);
    if (!is_serial(link) && link->address.port != model->tcp_port &&
        search->job->connection->link.address.port == 0)
        buffer_printf(out, "-p %s ", ADDRESS_TEXT(&link->address));
    buffer_printf(out, "-m %s", model->id);
    if (is_serial(link) && link->line.baud != model->bauds[0])
        buffer_printf(out, " -b %u", link->line.baud);
}

static json_t *json_of_finding(const struct search *search, bool is_certain)
{
    const struct finding *finding = &search->finding;
    const struct link_config *link = &finding->link;
    return json_pack(
        "{s:o, s:o, s:o, s:o, s:b, s:b}", "model", json_of_text(verdict_model(search)->id), "baud",
        is_serial(link) ? json_integer(link->line.baud) : json_null(), "port",
        json_of_text(ADDRESS_TEXT(&link->address)), "model-name", json_of_text(finding->name),
        "certain", is_certain, "needs-password", finding->needs_password);
}

static void add_doubt(struct table *table, const char *name, const char *alternatives)
{
    struct buffer text = {0};
    buffer_printf(&text, "The unit %s, so this is the likeliest of its family. Check its label, ",
                  *name ? "has a name that no model file lists" : "did not tell its model");
    buffer_printf(&text, "and choose another with -m %s.", alternatives);
    TABLE_ADD(table, "Note", buffer_text(&text));
    buffer_free(&text);
}

void verdict_print(const struct search *search)
{
    const struct finding *finding = &search->finding;
    struct buffer others = {0};
    struct buffer options = {0};
    struct table table = {0};
    add_alternatives(&others, search);
    add_options(&options, search);
    TABLE_ADD(&table, "Model", verdict_model(search)->id);
    TABLE_ADD(&table, "Name", *finding->name ? finding->name : verdict_model(search)->name);
    TABLE_ADD(&table, "Port",
              search->job->connection->target->is_demo ? "DEMO (simulated)"
                                                       : ADDRESS_TEXT(&finding->link.address));
    if (is_serial(&finding->link))
        TABLE_ADD(&table, "Line", LINE_TEXT(&finding->link.line));
    if (finding->needs_password)
        TABLE_ADD(&table, "Login", "needs a password: --password-file or PROJCON_PASSWORD");
    TABLE_ADD(&table, "Options", buffer_text(&options));
    if (others.size > 0)
        add_doubt(&table, finding->name, buffer_text(&others));
    job_print_either(search->job, json_of_finding(search, others.size == 0), &table);
    buffer_free(&others);
    buffer_free(&options);
}

void verdict_mention(const struct search *search)
{
    const struct link_config *link = &search->finding.link;
    struct buffer others = {0};
    struct buffer text = {0};
    add_alternatives(&others, search);
    buffer_printf(&text, "found %s at %s", verdict_model(search)->name,
                  is_serial(link) ? LINE_TEXT(&link->line) : ADDRESS_TEXT(&link->address));
    if (others.size > 0)
        buffer_printf(&text, " (its family's likeliest; else -m %s)", buffer_text(&others));
    buffer_add_text(&text, "; to skip detection, give ");
    add_options(&text, search);
    job_fail(search->job, STATUS_DONE, "%s", buffer_text(&text));
    buffer_free(&others);
    buffer_free(&text);
}

static void add_symptom(struct buffer *out, const struct failure *failure)
{
    const char *place = ADDRESS_TEXT(&failure->link.address);
    if (*failure->cause.message) {
        buffer_add_text(out, failure->cause.message);
    } else if (failure->problem == PROBLEM_LOOPBACK) {
        buffer_printf(out, "everything sent to %s comes back unchanged", place);
    } else if (failure->problem == PROBLEM_GARBAGE) {
        buffer_printf(out, "only garbage comes from %s, such as ", place);
        escape_bytes(out, span_head(frame_span(&failure->sample), SAMPLE_SIZE));
        if (is_serial(&failure->link))
            buffer_printf(out, " at %s", LINE_TEXT(&failure->link.line));
        if (failure->has_parity_errors)
            buffer_add_text(out, ", with parity errors");
    } else {
        buffer_printf(out, "%s is silent", place);
    }
}

static void add_skipped(struct buffer *out, const struct search *search)
{
    if (search->skipped_count == 0 || *search->failure.cause.message)
        return;
    buffer_printf(out, "; %zu line setting%s not tried (%s)", search->skipped_count,
                  search->skipped_count == 1 ? " was" : "s were", search->skipped.message);
}

/* Each list ends in NULL. */
static const char *const *general_advice(const struct failure *failure)
{
    static const char *const silent_port[] = {
        "Try a crossover (null-modem) cable, then a straight one.",
        "Use a true RS-232 adapter; a TTL adapter's voltage is too low.",
        "Check the mains, and switch the projector on by hand: eco standby may not answer.",
        "Just after power on, a projector can be deaf for 2 minutes.",
        "For a rare baud rate or parity, give --baud or --line.",
        NULL};
    static const char *const silent_host[] = {
        "Close other control programs, and check the port number.",
        "Switch the projector on by hand: eco standby may not answer.",
        "Behind a serial bridge, check its baud rate and its cable.",
        "If the projector has a network password, give it with --password-file.", NULL};
    static const char *const garbled_port[] = {
        "Probably the wrong baud rate or parity: see the projector's menu, and give --baud or "
        "--line.",
        "A TTL adapter on an RS-232 port gives garbage too.",
        "If the bytes read well, no model file has this protocol; -m raw talks to any device.",
        NULL};
    static const char *const garbled_host[] = {
        "Behind a serial bridge, it is probably the bridge's baud rate.",
        "If the bytes read well, no model file has this protocol; -m raw talks to any device.",
        NULL};
    if (failure->problem == PROBLEM_GARBAGE)
        return is_serial(&failure->link) ? garbled_port : garbled_host;
    return is_serial(&failure->link) ? silent_port : silent_host;
}

static void add_advice(struct buffer *out, const struct search *search, const char *separator)
{
    const struct failure *failure = &search->failure;
    bool is_loop = failure->problem == PROBLEM_LOOPBACK;
    if (*failure->cause.message)
        return;
    if (is_loop || (failure->problem == PROBLEM_SILENT && search->lineup.count == 1)) {
        struct state *state = state_new(search->lineup.items[0].model);
        state->health = is_loop ? HEALTH_LOOPBACK : HEALTH_SILENT;
        state->is_network = !is_serial(&failure->link);
        panel_link_advice(out, state, separator);
        free(state);
        return;
    }
    for (const char *const *step = general_advice(failure); *step; step++)
        buffer_add_item(out, separator, *step);
}

enum status verdict_fail(const struct search *search, bool as_json)
{
    static const char *const names[] = {
        [PROBLEM_REFUSED] = "refused",   [PROBLEM_SILENT] = "silent",
        [PROBLEM_MISSING] = "missing",   [PROBLEM_BUSY] = "busy",
        [PROBLEM_LOOPBACK] = "loopback", [PROBLEM_GARBAGE] = "garbage",
        [PROBLEM_DENIED] = "denied",
    };
    const char *name = names[search->failure.problem];
    struct buffer symptom = {0};
    struct buffer advice = {0};
    add_symptom(&symptom, &search->failure);
    add_skipped(&symptom, search);
    add_advice(&advice, search, as_json ? " " : "\n  - ");
    if (as_json)
        job_print_json(search->job,
                       json_pack("{s:s, s:o, s:o}", "problem", name, "reason",
                                 json_of_text(buffer_text(&symptom)), "advice",
                                 json_of_text(buffer_text(advice.size ? &advice : &symptom))));
    else
        job_fail(search->job, STATUS_NO_LINK, "detection failed (%s): %s%s%s", name,
                 buffer_text(&symptom), advice.size ? "\n  - " : "", buffer_text(&advice));
    buffer_free(&symptom);
    buffer_free(&advice);
    return STATUS_NO_LINK;
}
