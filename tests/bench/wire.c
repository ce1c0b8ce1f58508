#include "bench/wire.h"

#include <fcntl.h>
#include <unistd.h>

#include "link/serial/termios_setup.h"

void wire_open(struct wire *wire, const char *model)
{
    *wire = (struct wire){
        .model = bare_model(model),
        .port = terminal_open(),
        .simulator = server_simulate(model),
    };
    termios_make_raw(wire->port.slave);
    wire->simulator_fd = must_open(wire->simulator.address, O_RDWR);
}

void wire_close(struct wire *wire)
{
    close(wire->simulator_fd);
    server_stop(&wire->simulator);
    terminal_close(&wire->port);
    model_free(wire->model);
    buffer_free(&wire->request);
    buffer_free(&wire->reply);
    arena_free(&wire->arena);
}

const struct pair *wire_find(const struct wire *wire, struct span request)
{
    for (size_t i = 0; i < wire->pair_count; i++) {
        if (span_equal(frame_span(&wire->pairs[i].request), request))
            return &wire->pairs[i];
    }
    return NULL;
}

const struct pair *wire_distinct_pairs(struct wire *wire, size_t *count)
{
    struct pair *distinct = NULL;
    *count = 0;
    for (size_t i = 0; i < wire->pair_count; i++) {
        if (wire_find(wire, frame_span(&wire->pairs[i].request)) == &wire->pairs[i])
            *ARENA_PUSH(&wire->arena, distinct, *count) = wire->pairs[i];
    }
    return distinct;
}

static void pass_on(struct wire *wire, struct span request)
{
    must_write(wire->simulator_fd, request);
    struct pair *pair = ARENA_PUSH(&wire->arena, wire->pairs, wire->pair_count);
    frame_set(&pair->request, request);
    pair->asked_at = wire->asked_at;
    pair->answered_at = NEVER;
}

void wire_carry_request(struct wire *wire)
{
    if (wire->request.size == 0)
        wire->asked_at = clock_now();
    read_more(wire->port.master, &wire->request);
    struct span request = buffer_span(&wire->request);
    if (framing_unwrap(&wire->model->framing, WIRE_REQUEST, request).state != FRAME_SOUND)
        return;
    if (wire->pair_count > 0 && wire->pairs[wire->pair_count - 1].answered_at == NEVER)
        give_up("the simulator left a request unanswered");
    const struct pair *known = wire->is_unpaced ? wire_find(wire, request) : NULL;
    if (known)
        must_write(wire->port.master, frame_span(&known->reply));
    else
        pass_on(wire, request);
    wire->frame_count += known ? 2 : 1;
    buffer_clear(&wire->request);
}

void wire_carry_reply(struct wire *wire)
{
    size_t carried = wire->reply.size;
    if (!read_more(wire->simulator_fd, &wire->reply) || wire->pair_count == 0)
        give_up("the simulator has left, or spoke unasked");
    usec now = clock_now();
    struct span reply = buffer_span(&wire->reply);
    must_write(wire->port.master, span_after(reply, carried));
    if (!bare_is_reply(wire->model, reply))
        return;
    struct pair *pair = &wire->pairs[wire->pair_count - 1];
    frame_set(&pair->reply, reply);
    pair->answered_at = now;
    wire->frame_count++;
    buffer_clear(&wire->reply);
}
