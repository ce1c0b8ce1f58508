#include "fuzz/draw.h"

#include "model/models.h"
#include "support/shipped.h"

static size_t draw_byte(struct span *input)
{
    size_t byte = input->size > 0 ? input->data[0] : 0;
    *input = span_after(*input, 1);
    return byte;
}

size_t draw_number(struct span *input, size_t limit)
{
    size_t high = limit > 256 ? draw_byte(input) : 0;
    return (high * 256 + draw_byte(input)) % limit;
}

bool draw_bool(struct span *input)
{
    return draw_number(input, 2) == 1;
}

struct span draw_bytes(struct span *input)
{
    size_t size = draw_byte(input);
    struct span bytes = span_head(*input, size);
    *input = span_after(*input, size);
    return bytes;
}

usec draw_delay(struct span *input)
{
    usec root = (usec)draw_byte(input);
    return root * root * root * 4;
}

const struct model *draw_model(struct span *input)
{
    const struct model *const *shipped = shipped_models();
    const struct model *made_up[] = {ACME, ORBIT};
    size_t count = models_count(shipped);
    size_t drawn = draw_number(input, count + COUNT_OF(made_up));
    return drawn < count ? shipped[drawn] : made_up[drawn - count];
}

const struct control *draw_control(struct span *input, const struct model *model)
{
    return model->control_count ? &model->controls[draw_number(input, model->control_count)] : NULL;
}

char *draw_text(struct span input)
{
    return input.size > 0 ? xstrndup((const char *)input.data, input.size) : xstrdup("");
}
