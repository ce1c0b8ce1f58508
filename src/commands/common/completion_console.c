/* What may follow on the console's line: a frame, or a command and its arguments. */
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "commands/common/capabilities.h"
#include "commands/common/completion.h"
#include "model/request.h"
#include "model/unit_id.h"
#include "output/trace_text.h"

/* The text is as it is typed: hex with its checksum, or text without its terminator. A slider's
 * stops before the value, unless `number` is one that it takes. */
static struct suggestion describe_example(struct completion *completion,
                                          const struct example *example, const char *number)
{
    const struct model *model = completion->state->model;
    const struct control *control = example->command->control;
    struct values known = capabilities_known(completion->state);
    bool takes_number = !example->is_whole && control->kind == KIND_RANGE;
    struct value value = {0};
    struct frame frame;
    if (example->choice)
        value_from_choice(&value, example->choice);
    bool is_whole = (example->is_whole ||
                     (takes_number && value_parse(&value, control, number, &(struct error){0}))) &&
                    request_encode(&frame, model, example->command, control, &value, &known);
    struct buffer text = {0};
    struct buffer meaning = {0};
    struct fields fields = {0};
    LOCAL_BUFFER(start);
    buffer_add(&start, example->bytes);
    unit_id_apply(model, &start);
    framing_add_bytes(&text, &model->framing,
                      is_whole ? request_payload(model, frame_span(&frame)) : buffer_span(&start));
    if (is_whole)
        request_decode(model, frame_span(&frame), &fields);
    trace_describe_request(&meaning, example->command, &fields);
    if (takes_number && !is_whole) {
        buffer_add_text(&meaning, " ");
        value_describe_allowed(&meaning, control);
    }
    return (struct suggestion){arena_adopt(&completion->found.arena, buffer_release(&text)),
                               arena_adopt(&completion->found.arena, buffer_release(&meaning))};
}

static bool is_on_offer(const struct state *state, const struct example *example)
{
    const struct control *control = example->command->control;
    return state_has_control(state, control) &&
           (!example->choice || capabilities_is_listed(state, control, example->choice));
}

/* Whether each of `words` starts a word of `meaning`. */
static bool has_words(const char *meaning, const char *words)
{
    LOCAL_TEXT(copy) = xstrdup(words);
    for (char *rest = copy; rest;) {
        if (!text_find_word(meaning, text_next_item(&rest, ' ')))
            return false;
    }
    return true;
}

/* "mute on" is all of "set mute on" but its verb, so it does not also mean "set av-mute on". One
 * word alone lists all that has to do with it. */
static void prefer_whole_meaning(struct suggestions *found, const char *words)
{
    for (size_t i = 0; strchr(words, ' ') && i < found->count; i++) {
        const char *meaning = found->items[i].meaning;
        if (text_alike(meaning, words) || text_alike(meaning + strcspn(meaning, " "), words)) {
            found->items[0] = found->items[i];
            found->count = 1;
        }
    }
}

/* Words such as "power on", "vol 12" or "input=hdmi1" stand for the frames that mean them. */
static void offer_by_meaning(struct completion *completion)
{
    const struct model *model = completion->state->model;
    LOCAL_TEXT(copy) = xstrdup(completion->word);
    for (char *at = copy; (at = strchr(at, '='));)
        *at = ' ';
    const char *words = text_trim(copy);
    const char *last = strrchr(words, ' ') ? strrchr(words, ' ') + 1 : "";
    for (size_t i = 0; i < model->example_count; i++) {
        const struct example *example = &model->examples[i];
        const struct command *command = example->command;
        if (!is_on_offer(completion->state, example))
            continue;
        struct suggestion offer = describe_example(completion, example, last);
        /* One read may serve several controls. */
        for (size_t j = 0; j < command->answer_count && !has_words(offer.meaning, words); j++)
            offer.meaning = arena_adopt(&completion->found.arena,
                                        xasprintf("get %s", command->answers[j].control->name));
        if (has_words(offer.meaning, words))
            suggestions_add(&completion->found, offer.text, offer.meaning);
    }
    prefer_whole_meaning(&completion->found, words);
}

/* For hex whose checksum is missing or wrong. */
static bool offer_checksum(struct completion *completion)
{
    const struct model *model = completion->state->model;
    struct frame typed;
    if (!model->framing.is_binary ||
        !request_from_hex(&typed, model, completion->word, &(struct error){0}))
        return false;
    struct frame whole = framing_repair(&model->framing, frame_span(&typed));
    LOCAL_BUFFER(text);
    escape_hex(&text, frame_span(&whole));
    if (framing_unwrap(&model->framing, WIRE_REQUEST, frame_span(&whole)).state == FRAME_SOUND)
        suggestions_add(&completion->found, buffer_text(&text), "");
    return completion->found.count > 0;
}

/* `typed` is the part of the frame that stands before the word. */
static void offer_frames(struct completion *completion, struct span typed)
{
    const struct state *state = completion->state;
    completion->is_unfinished = true;
    if (!state || (typed.size == 0 && offer_checksum(completion)))
        return;
    bool is_binary = completion->keeps_order = state->model->framing.is_binary;
    for (size_t i = 0; i < state->model->example_count; i++) {
        if (!is_on_offer(state, &state->model->examples[i]))
            continue;
        struct suggestion offer = describe_example(completion, &state->model->examples[i], "");
        if (span_starts(span_of(offer.text), typed, is_binary))
            completion_offer(completion, "", offer.text + typed.size, offer.meaning);
    }
    if (typed.size == 0 && completion->found.count == 0) {
        completion->keeps_order = true;
        offer_by_meaning(completion);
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
    else if (text_alike(name, "checksum"))
        completion_offer_checksums(completion);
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
