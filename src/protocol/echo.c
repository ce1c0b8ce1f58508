#include "protocol/echo.h"

bool echo_is_among(struct span sent, struct span payload)
{
    for (size_t at = 0; at < sent.size; at++) {
        bool starts_line = at == 0 || !byte_is_printable(sent.data[at - 1]);
        struct span rest = span_after(sent, at);
        if (starts_line && span_starts(rest, payload, false) &&
            (rest.size == payload.size || !byte_is_printable(rest.data[payload.size])))
            return true;
    }
    return false;
}

/* Any text would pass for free text, and for the reply to an unknown request. */
static bool is_sure_answer(const struct command *command, const struct reply *reply)
{
    return reply_is_answer(reply) && !reply->is_free_text &&
           (command || reply->kind == REPLY_REFUSAL);
}

struct span echo_split_off(const struct model *model, const struct command *command,
                           struct span request, struct span frame, bool is_expected)
{
    size_t start = request.size > 0 ? span_find(frame, request, false) : SPAN_NOT_FOUND;
    if (start == SPAN_NOT_FOUND || model->framing.is_binary)
        return frame;
    struct span rest = span_after(frame, start + request.size);
    if (reply_payload(model, rest).size == 0)
        return frame;
    LOCAL_LARGE(struct reply, reply);
    reply_decode(reply, model, command, request, rest);
    if (is_expected || !is_sure_answer(command, reply))
        return is_expected && reply_is_answer(reply) ? rest : frame;
    reply_decode(reply, model, command, request, frame);
    return is_sure_answer(command, reply) ? frame : rest;
}
