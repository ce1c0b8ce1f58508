/* Holds a model against bytes that were typed from its manual, and keeps count of what was tried.
 *
 * Frames are written without their CR. A list is "word=bytes" items with commas between them. */
#pragma once

#include "model/models.h"

void manual_open(const struct model *chosen);
/* Fails if a command, a choice, or an end of a setting's range was left out. */
void manual_close(void);

/* What requests may rely on, such as the other values of a shared frame. */
void given(const char *name, const char *code);

/* `ack` is NULL where the unit may stay silent, and `word` where the request carries no value. */
void sets(const char *name, const char *word, const char *request, const char *ack);
/* `text` is NULL for a reply that says that there is no value. */
void reads(const char *name, const char *request, const char *reply, const char *text);
void refuses(const char *request, const char *reply, const char *meaning);
/* The names of the errors that this reply raises, with spaces between them. */
void raises(const char *name, const char *code, const char *errors);

/* sets() or reads() for each item, with `lead` before its bytes. An `ack` of ECHO is the request.
 */
#define ECHO ""
void sets_each(const char *name, const char *lead, const char *list, const char *ack);
void reads_each(const char *name, const char *request, const char *lead, const char *list);
/* The words are the names of keys or actions. */
void presses_each(const char *lead, const char *list, const char *ack);
