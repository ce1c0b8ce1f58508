/* Tries several protocols on one open line, listening for all of them while it asks each. */
#ifndef DETECT_SWEEP_H
#define DETECT_SWEEP_H

#include "detect/search.h"

/* True with the search's finding set. On a network, a known greeting ends it early. */
bool sweep(struct search *search, struct trial *trial, const struct link_config *link,
           struct lineup lineup);

#endif
