/* The top line: the model, the port, and how the link is doing. */
#ifndef UI_HEADER_H
#define UI_HEADER_H

#include "ui/screen.h"

/* The round trip is a mean that moves only when it must, so that polling leaves the screen still.
 */
struct header {
    usec round_trip;
    usec counted_at;
    struct tally counted;
    char port[288]; /* shown during detection, when the connection is the job's */
};

void header_update(struct header *header, const struct state *state, usec now);
void header_draw(struct app *app, struct rect area);

#endif
