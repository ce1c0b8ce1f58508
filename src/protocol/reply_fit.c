#include "protocol/reply_fit.h"

#include "protocol/echo.h"

enum {
    MIN_TELLING_LEAD = 4 /* junk may start as a shorter one does */
};

static bool has_tag(const struct model *model, const struct command *command, struct span request,
                    struct span frame)
{
    if (!command->is_tagged || command->answer_count == 0)
        return false;
    struct span tag = pattern_lead(&command->answers[0].shapes.items[0], request);
    return tag.size > 0 && span_starts(reply_payload(model, frame), tag, model->grammar.any_case);
}

bool reply_fit_is_spoilt_answer(const struct model *model, const struct command *command,
                                struct span frame)
{
    const struct framing *framing = &model->framing;
    const struct patterns *shapes =
        command->kind == COMMAND_READ ? &command->answers[0].shapes : &command->acks;
    const struct frame_layout *layout = framing->is_binary ? &framing->layouts[WIRE_REPLY] : NULL;
    /* Where the first byte gives the length, the rest of a cut frame may hold a lone 06. */
    if (!layout || layout->checksum.size == 0 || layout->size_by_first_byte || shapes->count == 0 ||
        framing_unwrap(framing, WIRE_REPLY, frame).state == FRAME_SOUND ||
        framing_unwrap(framing, WIRE_REQUEST, frame).state == FRAME_SOUND)
        return false;
    struct span lead = pattern_lead(&shapes->items[0], span_of(""));
    struct frame plain = layout_plain(layout, frame);
    size_t differences = 0;
    for (size_t i = 0; i < lead.size; i++)
        differences += i >= plain.size || plain.data[i] != lead.data[i];
    return lead.size >= MIN_TELLING_LEAD && differences <= 1;
}

enum reply_fit reply_fit_decode(struct reply *reply, const struct model *model,
                                const struct command *command, struct span request,
                                struct span frame)
{
    frame = echo_split_off(model, command, request, frame, false);
    reply_decode(reply, model, command, request, frame);
    if (!reply_is_answer(reply))
        return reply->kind == REPLY_CORRUPT && command->is_tagged ? REPLY_FIT_DAMAGED
                                                                  : REPLY_FIT_NONE;
    if (reply->is_misshapen || (reply->is_free_text && !command->is_tagged))
        return REPLY_FIT_ANY_TEXT;
    if (reply->kind == REPLY_REFUSAL && !has_tag(model, command, request, frame))
        return REPLY_FIT_ANY_ERROR;
    return REPLY_FIT_ANSWER;
}
