/* What may follow on the console's line: a frame, or a command and its arguments. */
#include <string.h>

#include "base/text.h"
#include "commands/common/capabilities.h"
#include "commands/common/completion.h"
#include "model/request.h"
#include "output/trace_text.h"

/* `typed` is the part of the frame that stands before the word. */
static void offer_frames(struct completion *completion, struct span typed)
{
    const struct state *state = completion->state;
    completion->is_unfinished = true;
    for (size_t i = 0; state && i < state->model->example_count; i++) {
        const struct example *example = &state->model->examples[i];
        const struct control *control = example->command->control;
        if (!span_starts(span_of(example->text), typed, false) ||
            !state_has_control(state, control) ||
            (example->choice && !capabilities_is_listed(state, control, example->choice)))
            continue;
        LOCAL_BUFFER(meaning);
        struct fields fields = {0};
        if (example->is_whole)
            request_identify(state->model, example->bytes, false, &fields);
        trace_describe_request(&meaning, example->command, &fields);
        if (!example->is_whole && control->kind == KIND_RANGE) {
            buffer_add_text(&meaning, " ");
            value_describe_allowed(&meaning, control);
        }
        completion_offer(completion, "", example->text + typed.size, buffer_text(&meaning));
    }
}

/* `arguments` ends in "NAME=". */
static void offer_values(struct completion *completion, const char *arguments)
{
    const char *last = strrchr(arguments, ' ') ? strrchr(arguments, ' ') + 1 : arguments;
    LOCAL_TEXT(name) = xstrndup(last, strlen(last) - 1);
    const struct control *control = model_control(completion->state->model, name);
    if (control)
        completion_offer_values(completion, "", control);
}

static void offer_arguments(struct completion *completion, const char *name, const char *arguments)
{
    const struct subcommand *subcommand = subcommand_find(name);
    bool follows_equals = span_ends(span_of(arguments), span_of("="));
    if (text_alike(name, "model"))
        completion_offer_models(completion);
    else if (text_alike(name, "connect"))
        completion_offer_ports(completion);
    else if (!subcommand)
        completion->wants_file = text_alike(name, "capture");
    else if (*completion->word == '-' && !follows_equals)
        completion_offer_options(completion, subcommand, &(struct options){0});
    else if (subcommand->takes == TAKES_FILE)
        completion->wants_file = true;
    else if (subcommand->takes == TAKES_FRAME)
        offer_frames(completion, span_of(arguments));
    else if (completion->state && subcommand->takes == TAKES_ASSIGNMENT && follows_equals)
        offer_values(completion, arguments);
    else if (completion->state)
        completion_offer_controls(completion, completion->state->model, subcommand->takes);
}

/* To most projectors "00v" and "00V" start different requests, so another case is offered only
 * if nothing matches in the case typed. */
static void prefer_same_case(struct suggestions *found, const char *word)
{
    size_t kept = 0;
    for (size_t i = 0; i < found->count; i++) {
        if (span_starts(span_of(found->items[i].text), span_of(word), false))
            found->items[kept++] = found->items[i];
    }
    found->count = kept > 0 ? kept : found->count;
}

void completion_find_for_console(struct completion *completion, const char *before)
{
    if (*before == ':') {
        size_t length = strcspn(before, " ");
        LOCAL_TEXT(name) = xstrndup(before + 1, length - 1);
        offer_arguments(completion, name, before + length + strspn(before + length, " "));
    } else if (*completion->word == ':') {
        completion_offer_commands(completion);
    } else {
        offer_frames(completion, span_of(""));
    }
    prefer_same_case(&completion->found, completion->word);
}
