/* The cable to a simulated projector: it delays bytes as the baud rate would, and damages them as
 * the chosen faults say. It owns the projector. No I/O: bytes and the time go in; bytes and the
 * next deadline come out. */
#pragma once

#include "sim/server.h"

struct cable;

/* NULL when the model has no such state or fault. The model must outlive the cable. */
struct cable *cable_new(const struct model *model, const struct sim_options *options, usec now,
                        struct error *error);
void cable_free(struct cable *cable);

/* Nothing that was meant for one peer reaches the next. */
void cable_connect(struct cable *cable, usec now);
void cable_disconnect(struct cable *cable);
/* For a peer that has not logged in yet, and is dropped when idle like any other. */
void cable_restart_idle_clock(struct cable *cable, usec now);

void cable_receive(struct cable *cable, struct span bytes, usec now);
/* For bytes that were sent at another baud rate: the projector gets none of them. */
void cable_garble(struct cable *cable, struct span bytes, usec now);
/* Appends the bytes that are due. False when the peer is to be hung up on after them. */
bool cable_send(struct cable *cable, usec now, struct buffer *out);
/* When cable_send() next has something to do. */
usec cable_deadline(const struct cable *cable);
