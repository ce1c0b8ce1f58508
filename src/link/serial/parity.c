#include "link/serial/parity.h"

#define MARK 0xFF

static void queue_run(struct events *events, struct buffer *run, bool has_error)
{
    if (run->size == 0)
        return;
    events_data(events, buffer_span(run));
    events->items[events->count - 1].has_parity_error = has_error;
    buffer_wipe(run);
}

void parity_read(struct parity_reader *reader, struct span bytes, struct events *events)
{
    struct buffer run = {0};
    bool has_error = false;
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];
        if (reader->place == PARITY_OUTSIDE_MARK && byte == MARK) {
            reader->place = PARITY_AFTER_FF;
        } else if (reader->place == PARITY_AFTER_FF && byte == 0) {
            reader->place = PARITY_AFTER_FF_00;
            queue_run(events, &run, has_error);
        } else {
            if (run.size == 0)
                has_error = reader->place == PARITY_AFTER_FF_00;
            buffer_add_byte(&run, byte);
            reader->place = PARITY_OUTSIDE_MARK;
        }
    }
    queue_run(events, &run, has_error);
}
