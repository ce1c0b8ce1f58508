#include "ui/shell/exit_report.h"

#include <stdio.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "commands/commissioning/undo_command.h"
#include "model/catalog.h"

static void add_model_and_baud(struct options *options, const struct connection *connection)
{
    const struct model *model = connection->model;
    const struct link_config *link = &connection->link;
    struct error unused;
    struct model *listed = catalog_open(model->id, &unused);
    bool is_listed = listed && strcmp(listed->path, model->path) == 0;
    options_add(options, OPTION_MODEL, is_listed ? model->id : model->path, &unused);

    char baud[16];
    text_format(baud, sizeof baud, "%u", link->line.baud);
    options_remove(options, OPTION_BAUD);
    if (!address_is_network(&link->address) && !(is_listed && listed->line.baud == link->line.baud))
        options_add(options, OPTION_BAUD, baud, &unused);
    model_free(listed);
}

void exit_report_set_undo(struct exit_report *report, const char *path,
                          const struct selection *selection, const struct state *state)
{
    struct options options = {0};
    LOCAL_BUFFER(command);
    struct error unused;
    const struct connection *connection = &selection->connection;
    options_copy(&options, &selection->options);
    options_add(&options, connection->target->is_demo ? OPTION_DEMO : OPTION_PORT, state->address,
                &unused);
    add_model_and_baud(&options, connection);
    undo_command(&command, path, &options);
    buffer_clear(&report->undo_command);
    escape_unprintable(&report->undo_command, buffer_span(&command));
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
    buffer_free(&report->undo_command);
}
