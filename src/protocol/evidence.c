#include "protocol/evidence.h"

#include "base/utf8.h"

bool evidence_is_readable(struct span bytes)
{
    struct span controls = span_of("\r\n\t\x02\x03\x06\x15");
    for (size_t i = 0; i < bytes.size; i++) {
        if (!byte_is_printable(bytes.data[i]) && !span_has(controls, bytes.data[i]))
            return false;
    }
    return bytes.size > 0;
}

bool evidence_is_rubbish(struct span bytes)
{
    size_t bad = 0;
    for (size_t at = 0; at < bytes.size;) {
        struct span rest = {bytes.data + at, bytes.size - at};
        size_t size = utf8_printable_size(rest);
        bad += size == 0 && !evidence_is_readable(span_head(rest, 1));
        at += size > 0 ? size : 1;
    }
    return bad * 3 > bytes.size;
}

bool evidence_lacks_only_end(const struct model *model, const struct command *command,
                             struct span request, struct span frame)
{
    if (!command || !reply_is_cut(model, frame))
        return false;
    struct frame whole = framing_wrap(&model->framing, WIRE_REPLY, frame);
    struct reply reply;
    reply_decode(&reply, model, command, request, frame_span(&whole));
    return reply_is_answer(&reply) && !reply.is_free_text;
}

bool evidence_has_reply(const struct evidence *evidence)
{
    return evidence->symptom >= SYMPTOM_OTHER_TEXT && evidence->symptom <= SYMPTOM_NO_TERMINATOR;
}

void evidence_weigh(struct evidence *kept, const struct evidence *other)
{
    if (other->symptom > kept->symptom)
        *kept = *other;
}
