/* Sends the probes of several candidates on one open link, and listens for all of them at once. */
#ifndef DETECT_PROBE_ROUND_H
#define DETECT_PROBE_ROUND_H

#include "detect/probe_link.h"

/* True with the detector's finding set. On a network, a known greeting ends it early. */
bool probe_round_run(struct probe_link *link, struct candidates candidates);

#endif
