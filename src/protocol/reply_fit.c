#include "protocol/reply_fit.h"

#include "protocol/echo.h"

static bool has_tag(const struct model *model, const struct command *command, struct span request,
                    struct span frame)
{
    if (!command->is_tagged || command->answer_count == 0)
        return false;
    struct span tag = pattern_lead(&command->answers[0].shapes.items[0], request);
    return tag.size > 0 && span_starts(reply_payload(model, frame), tag, model->grammar.any_case);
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
