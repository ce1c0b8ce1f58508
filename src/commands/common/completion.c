#include "commands/common/completion.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "commands/common/capabilities.h"
#include "commands/common/profile.h"
#include "link/serial/ports.h"
#include "model/catalog.h"

void suggestions_add(struct suggestions *list, const char *text, const char *meaning)
{
    *ARENA_PUSH(&list->arena, list->items, list->count) =
        (struct suggestion){arena_text(&list->arena, text), arena_text(&list->arena, meaning)};
}

void suggestions_clear(struct suggestions *list)
{
    arena_free(&list->arena);
    *list = (struct suggestions){0};
}

void completion_offer(struct completion *completion, const char *prefix, const char *name,
                      const char *meaning)
{
    LOCAL_TEXT(text) =
        xasprintf("%.*s%s%s", (int)completion->value_at, completion->word, prefix, name);
    if (span_starts(span_of(text), span_of(completion->word), true))
        suggestions_add(&completion->found, text, meaning);
}

void completion_offer_commands(struct completion *completion)
{
    for (const struct subcommand *const *row = subcommands; *row; row++) {
        if (!completion->is_console || !(*row)->is_shell_only)
            completion_offer(completion, completion->is_console ? ":" : "", (*row)->name,
                             (*row)->summary);
    }
}

void completion_offer_options(struct completion *completion, const struct subcommand *subcommand,
                              const struct options *given)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct option_info *info = &option_infos[id];
        if (subcommand_takes_option(subcommand, given, id) &&
            (!completion->is_console || info->scope != SCOPE_LINK))
            completion_offer(completion, "--", info->name, info->help ? info->help : "");
    }
}

void completion_offer_checksums(struct completion *completion)
{
    for (const struct checksum_kind *kind = checksum_kinds; kind->name; kind++)
        completion_offer(completion, "", kind->name, "");
    completion_offer(completion, "", "none", "");
}

void completion_offer_models(struct completion *completion)
{
    struct catalog catalog;
    struct span typed = span_of(completion->word + completion->value_at);
    catalog_load_names(&catalog);
    for (size_t i = 0; i < catalog.count; i++) {
        const struct model *model = catalog.models[i];
        completion_offer(completion, "", model->id, model->name);
        /* Aliases, such as XL6500LU, are many. They come only where the id does not fit. */
        if (completion->is_console || span_starts(span_of(model->id), typed, true))
            continue;
        for (size_t j = 0; j < model->alias_count; j++)
            completion_offer(completion, "", model->aliases[j], model->name);
    }
    catalog_free(&catalog);
}

void completion_offer_devices(struct completion *completion)
{
    const char *typed = completion->word + completion->value_at;
    size_t count = 0;
    struct port *ports = ports_list(&count);
    for (size_t i = 0; i < count; i++) {
        completion_offer(completion, "", ports[i].path, ports[i].description);
        if (*ports[i].stable_path && strlen(typed) > strlen("/dev/"))
            completion_offer(completion, "", ports[i].stable_path, "");
    }
    free(ports);
    completion->wants_file = strchr(typed, '/') ? !strstr(typed, ":/") : *typed == '.';
}

void completion_offer_ports(struct completion *completion)
{
    struct profiles profiles;
    struct error ignored;
    profile_list(&profiles, &completion->found.arena, &ignored);
    for (size_t i = 0; i < profiles.count; i++)
        completion_offer(completion, "", profiles.items[i].name, profiles.items[i].room);
    completion_offer_devices(completion);
    completion_offer(completion, "", "tcp://", "");
    completion_offer(completion, "", "telnet://", "");
}

void completion_offer_values(struct completion *completion, const char *prefix,
                             const struct control *control)
{
    const struct state *state = completion->state;
    struct values values = capabilities_known(state);
    if (control->kind == KIND_SECRET)
        completion_offer(completion, prefix, "-", "asks for it");
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        const char *label = choice_label(choice, &values);
        if (state ? capabilities_is_listed(state, control, choice) : choice->is_settable)
            completion_offer(completion, prefix, choice->word,
                             text_alike(label, choice->word) ? "" : label);
    }
}

static bool can_name(enum takes takes, const struct control *control)
{
    if (takes == TAKES_ASSIGNMENT)
        return control_is_writable(control) && !control_is_pressed(control);
    return takes == TAKES_READABLE ? control_is_readable(control)
                                   : takes == TAKES_PRESSABLE && control_is_pressed(control);
}

void completion_offer_controls(struct completion *completion, const struct model *model,
                               enum takes takes)
{
    bool is_assignment = takes == TAKES_ASSIGNMENT;
    completion->is_unfinished = is_assignment;
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (control->is_hidden || !can_name(takes, control) ||
            (completion->state && !state_has_control(completion->state, control)))
            continue;
        LOCAL_BUFFER(allowed);
        LOCAL_TEXT(name) = xasprintf("%s%s", control->name, is_assignment ? "=" : "");
        if (is_assignment)
            value_describe_allowed(&allowed, control);
        if (is_assignment && strchr(completion->word, '='))
            completion_offer_values(completion, name, control);
        else
            completion_offer(completion, "", name, buffer_text(&allowed));
    }
}
