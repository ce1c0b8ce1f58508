/* What must hold of everything that reaches the user, whatever the input was. */
#pragma once

#include "base/inifile.h"
#include "protocol/record.h"
#include "protocol/state.h"
#include "support/testing.h"

void check_printable(const char *text);
/* It says something, and that is printable. */
void check_error(const struct error *error);
/* A record_sink that needs no context. */
void check_record(void *context, const struct record *record);
/* Every value is within its range, and every text of the status panel is printable. */
void check_state(const struct state *state, usec now);

/* Whether an INI file names a model by its path. A fuzzer must not open what it makes up. */
bool names_a_path(struct span content);
