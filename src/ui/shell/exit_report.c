#include "ui/shell/exit_report.h"

#include <stdio.h>

#include "base/escape.h"
#include "commands/commissioning/undo_command.h"

void exit_report_set_undo(struct exit_report *report, const char *path,
                          const struct selection *selection, const struct state *state)
{
    struct options options = {0};
    LOCAL_BUFFER(command);
    selection_present_options(&options, selection, state->address);
    undo_command(&command, path, &options);
    buffer_clear(&report->undo_command);
    escape_unprintable(&report->undo_command, buffer_span(&command));
    buffer_clear(&report->undo_path);
    buffer_add_text(&report->undo_path, path);
    options_free(&options);
}

void exit_report_print(struct exit_report *report)
{
    fputs(buffer_text(&report->lines), stdout);
    if (report->undo_command.size > 0)
        printf("To restore the values from before the last apply:\n  %s\n",
               buffer_text(&report->undo_command));
    fflush(stdout);
    buffer_free(&report->lines);
    buffer_free(&report->undo_path);
    buffer_free(&report->undo_command);
}
