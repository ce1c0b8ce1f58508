#include "output/text_origin.h"

#include <pthread.h>

#include "link/login/scheme.h"
#include "model/catalog.h"
#include "model/request.h"
#include "output/trace_text.h"
#include "protocol/reply_fit.h"

/* Kept until the program ends, because the console asks each time that it draws. */
static struct catalog catalog;

static void load_catalog(void)
{
    catalog_load(&catalog);
}

static const struct catalog *all_models(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_catalog);
    return &catalog;
}

static bool answers(const struct model *model, const struct command *command, struct span request,
                    struct span frame)
{
    struct reply reply;
    enum reply_fit fit =
        command ? reply_fit_decode(&reply, model, command, request, frame) : REPLY_FIT_NONE;
    return fit == REPLY_FIT_ANSWER || fit == REPLY_FIT_ANY_ERROR;
}

static bool fits(const struct model *model, const struct evidence *evidence)
{
    struct span request = frame_span(&evidence->request);
    struct span frame = frame_span(&evidence->reply);
    struct reply reply;
    return (model->greeting.size > 0 && span_starts(frame, model->greeting, true)) ||
           login_greeting_fits(model->login, frame) || reply_identify(&reply, model, frame) ||
           answers(model, request_decode(model, request, NULL), request_payload(model, request),
                   frame) ||
           (model->probe &&
            answers(model, model->probe, model->probe->request.tokens[0].bytes, frame));
}

static bool differs_only_in_case(const struct model *model, const struct evidence *evidence)
{
    struct model lenient = *model;
    struct span request = frame_span(&evidence->request);
    lenient.grammar.any_case = true;
    return !fits(model, evidence) &&
           answers(&lenient, request_decode(model, request, NULL), request_payload(model, request),
                   frame_span(&evidence->reply));
}

void text_origin_add(struct buffer *out, const struct evidence *evidence, const struct model *own)
{
    if (own && differs_only_in_case(own, evidence)) {
        buffer_add_text(out, "; it would fit with 'any-case = yes' in the model file");
        return;
    }
    const char *last_family = NULL;
    for (size_t i = 0; i < all_models()->count; i++) {
        const struct model *model = all_models()->models[i];
        bool is_named = last_family && strcmp(model->family, last_family) == 0;
        if (is_named || (own && strcmp(model->family, own->family) == 0) ||
            !(fits(model, evidence) || (model->network && fits(model->network, evidence))))
            continue;
        buffer_printf(out, "%s -m %s", last_family ? " or" : "; it fits", model->id);
        last_family = model->family;
    }
}

static const struct command *meant_command(const struct model *model, struct span request,
                                           struct fields *fields)
{
    struct frame mended = framing_repair(&model->framing, request);
    return request_decode(model, frame_span(&mended), fields);
}

bool text_origin_add_request(struct buffer *out, struct span request, const struct model *own,
                             bool counts_own_family)
{
    if (own->command_count == 0 || meant_command(own, request, NULL))
        return false;
    for (size_t i = 0; i < all_models()->count; i++) {
        const struct model *model = all_models()->models[i];
        bool is_related = strcmp(model->family, own->family) == 0;
        struct fields fields;
        const struct command *command = meant_command(model, request, &fields);
        if (!command || (is_related && !counts_own_family))
            continue;
        buffer_printf(out, "another %s's command: '", is_related ? "model" : "make");
        trace_describe_request(out, command, &fields);
        buffer_printf(out, "' for %s", is_related ? model->id : model->family);
        return true;
    }
    return false;
}
