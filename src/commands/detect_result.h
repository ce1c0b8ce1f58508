/* The end of a search, in words and as JSON. */
#ifndef COMMANDS_DETECT_RESULT_H
#define COMMANDS_DETECT_RESULT_H

#include "detect/search.h"

/* The relative of the one that answered which has the unit's name; else the one that answered. */
const struct model *verdict_model(const struct search *search);

/* As the result of `detect`. */
void verdict_print(const struct search *search);
/* In one line, beside another command's result. */
void verdict_mention(const struct search *search);
/* Returns STATUS_NO_LINK. */
enum status verdict_fail(const struct search *search, bool as_json);

#endif
