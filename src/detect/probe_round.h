/* Sends the probes of several candidates on one open link, and listens for all of them at once. */
#pragma once

#include "detect/probe_link.h"

/* True with the detector's finding set. On a network, a known greeting ends it early. A patient
 * round waits at its end for a unit that answers late. */
bool probe_round_run(struct probe_link *link, struct candidates candidates, bool is_patient);
/* How long a round that is not patient takes on a dead line. */
usec probe_round_duration(struct candidates candidates, const struct line_settings *line);
/* Other protocols' probes leave half a line in a unit, which would spoil the next request that
 * anyone sends it. This ends that line with the safest probe, and waits out any reply. */
void probe_round_end_line(struct probe_link *link, struct candidates candidates);
