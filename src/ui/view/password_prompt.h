/* Asks for the network password, and any user name, when the link is down for want of one. */
#pragma once

#include "protocol/state.h"

struct view;

struct password_prompt {
    bool has_asked;           /* since the last failed login */
    bool has_tried;           /* a password was typed for this port, or given to its detection */
    char user[LINK_MAX_USER]; /* as last typed */
};

bool password_prompt_is_needed(const struct state *state);
/* Asks once after each failed login. Call it when the state has changed. */
void password_prompt_check(struct view *view);
void password_prompt_open(struct view *view);
