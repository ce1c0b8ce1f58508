/* The form for a report's heading. Its answers are remembered in the state folder. */
#pragma once

#include "ui/shell/action.h"

/* Asks for the heading and the file, and runs :report. */
void report_form_open(struct shell *shell);
