#include "link/login/packets.h"

/* The packet whose start ends the tail or, with `may_be_part`, starts with what is held. */
static const struct login_packet *find_packet(const struct packet_finder *finder, bool may_be_part)
{
    for (enum login_kind kind = LOGIN_NONE; kind < LOGIN_KIND_COUNT; kind++) {
        const struct login_packet *packet = login_scheme(kind)->packet;
        if (packet &&
            (may_be_part ? span_starts(span_of(packet->start), frame_span(&finder->held), false)
                         : login_tail_ends_in(&finder->tail, packet->start)))
            return packet;
    }
    return NULL;
}

static void show(struct packet_finder *finder, struct login_finding finding, usec now,
                 const struct packet_outputs *outputs)
{
    if (finder->size > finder->held.size)
        frame_add(&finder->held, span_of(LOGIN_MASK));
    outputs->on_packet(outputs->context, finder->side, frame_span(&finder->held), finding, now);
    *finder = (struct packet_finder){.side = finder->side};
}

/* Of a packet, only the header is kept. */
static void continue_packet(struct packet_finder *finder, struct span byte, usec now,
                            const struct packet_outputs *outputs)
{
    const struct login_packet *packet = finder->packet;
    if (finder->size++ < packet->header_size)
        frame_add(&finder->held, byte);
    if (finder->size == packet->size(frame_span(&finder->held)))
        show(finder, packet->describe(frame_span(&finder->held)), now, outputs);
}

static void take_byte(struct packet_finder *finder, struct span byte, usec now,
                      const struct packet_outputs *outputs)
{
    frame_add(&finder->held, byte);
    struct span held = frame_span(&finder->held);
    if (span_equal(held, finder->opening)) {
        const char *meaning =
            finder->side == WIRE_REQUEST ? OPENING_MEANING : OPENING_REPLY_MEANING;
        show(finder, (struct login_finding){meaning, NULL}, now, outputs);
    } else if (!span_starts(finder->opening, held, false) && !find_packet(finder, true)) {
        packet_finder_release(finder, outputs);
    }
}

void packet_finder_take(struct packet_finder *finder, struct span bytes, usec now,
                        const struct packet_outputs *outputs)
{
    size_t plain = 0; /* the bytes before `i` that are still to be passed on */
    for (size_t i = 0; i < bytes.size; i++) {
        struct span byte = {bytes.data + i, 1};
        if (finder->packet) {
            continue_packet(finder, byte, now, outputs);
            continue;
        }
        finder->first_at = finder->held.size == 0 ? now : finder->first_at;
        login_tail_add(&finder->tail, bytes.data[i]);
        if (finder->is_past_start)
            plain++;
        else
            take_byte(finder, byte, now, outputs);
        /* In mid-stream its start has gone on as data, but its secrets are still caught. */
        finder->packet = find_packet(finder, false);
        if (plain > 0 && (finder->packet || i + 1 == bytes.size)) {
            outputs->on_bytes(outputs->context, finder->side,
                              (struct span){byte.data + 1 - plain, plain}, now);
            plain = 0;
        }
        if (finder->packet) {
            frame_set(&finder->held, span_of(finder->packet->start));
            finder->size = finder->held.size;
        }
    }
}

bool packet_finder_release(struct packet_finder *finder, const struct packet_outputs *outputs)
{
    if (finder->packet || finder->held.size == 0)
        return !finder->packet;
    outputs->on_bytes(outputs->context, finder->side, frame_span(&finder->held), finder->first_at);
    finder->held.size = 0;
    finder->is_past_start = true;
    return true;
}

void packet_finder_end(struct packet_finder *finder, const struct packet_outputs *outputs)
{
    if (!packet_finder_release(finder, outputs))
        show(finder, (struct login_finding){"login: cut short", NULL}, finder->first_at, outputs);
}
