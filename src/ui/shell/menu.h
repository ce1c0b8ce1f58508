/* The menu: every command and key, searchable, with the steps of a visit first. It is made from
 * the tables of commands and of bindings, so it offers just what they have. */
#pragma once

#include "ui/shell/action.h"

void menu_open(struct shell *shell);
bool menu_is_shown(const struct shell *shell);
