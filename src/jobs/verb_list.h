/* Each command is defined beside its code. verbs.c puts them in order. */
#ifndef JOBS_VERB_LIST_H
#define JOBS_VERB_LIST_H

#include "jobs/verbs.h"

extern const struct verb verb_ports;
extern const struct verb verb_models;
extern const struct verb verb_controls;
extern const struct verb verb_status;
extern const struct verb verb_get;
extern const struct verb verb_set;
extern const struct verb verb_press;
extern const struct verb verb_send;
extern const struct verb verb_detect;
extern const struct verb verb_bytes;
extern const struct verb verb_decode;
extern const struct verb verb_replay;
extern const struct verb verb_tap;
extern const struct verb verb_snapshot;
extern const struct verb verb_diff;
extern const struct verb verb_apply;
extern const struct verb verb_report;
extern const struct verb verb_sim;

#endif
