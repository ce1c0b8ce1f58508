#include "bench/bare.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "bench/harness.h"
#include "model/catalog.h"

struct model *bare_model(const char *id)
{
    struct error error;
    struct model *model = catalog_open(id, &error);
    if (!model)
        give_up("%s", error.message);
    return model;
}

bool bare_is_reply(const struct model *model, struct span bytes)
{
    return framing_unwrap(&model->framing, WIRE_REPLY, bytes).state == FRAME_SOUND;
}

static void exchange(const struct model *model, int fd, const struct pair *pair)
{
    struct buffer reply = {0};
    must_write(fd, frame_span(&pair->request));
    while (!bare_is_reply(model, buffer_span(&reply)) && read_more(fd, &reply))
        continue;
    if (!span_equal(buffer_span(&reply), frame_span(&pair->reply)))
        give_up("the bare loop got another reply than the program did");
    buffer_free(&reply);
}

usec bare_loop(const struct model *model, int fd, const struct pair *pairs, size_t count)
{
    usec start = clock_now();
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && model->timing.gap > 0)
            poll(NULL, 0, (int)usec_to_ms(model->timing.gap));
        exchange(model, fd, &pairs[i]);
    }
    return clock_now() - start;
}

usec bare_loop_at(const struct model *model, const char *port, const struct pair *pairs,
                  size_t count)
{
    int fd = must_open(port, O_RDWR);
    usec time = bare_loop(model, fd, pairs, count);
    close(fd);
    return time;
}

usec bare_limit(const struct model *model, const struct pair *pairs, size_t count)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += pairs[i].request.size + pairs[i].reply.size;
    return line_duration(&model->line, size) + (usec)(count - 1) * model->timing.gap;
}
