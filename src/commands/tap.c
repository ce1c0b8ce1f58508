/* tap: checks the call, and runs the tap without a screen for --plain. */
#include "commands/tap.h"

#include <stdlib.h>
#include <string.h>

#include "commands/subcommand_list.h"
#include "output/record_printer.h"

enum {
    RECORDS_PER_WRITE = 256
};

static bool check_call(const struct job *job, struct address *side, struct error *error)
{
    const struct connection *connection = job->connection;
    const char *from = options_text(job->options, OPTION_FROM);
    if (!from)
        return error_set(error, "tap needs --from SIDE: a device, pty or tcp://ADDRESS:PORT");
    if (connection->target->is_read_only)
        return error_set(error, "a tap forwards every byte, so it cannot be --read-only");
    if (!connection->model)
        return error_set(error, "a tap sends nothing of its own, so it cannot detect the model; "
                                "give -m MODEL, or -m raw for any device");
    if (!address_parse_side(side, from, error))
        return false;
    if (connection->target->has_address && !connection->target->is_demo &&
        strcmp(ADDRESS_TEXT(side), ADDRESS_TEXT(&connection->link.address)) == 0)
        return error_set(error, "--from and --port are both %s; a tap needs two", from);
    return true;
}

enum status tap_open_for_job(struct job *job, struct tap **tap)
{
    struct address side;
    struct error error;
    *tap = NULL;
    if (!check_call(job, &side, &error) || !connection_prepare(job->connection, &error))
        return job_refuse(job, &error);
    *tap = tap_open(job->connection, &side, &error);
    return *tap ? STATUS_DONE : job_fail_error(job, STATUS_NO_LINK, &error);
}

/* True if there may be more. */
static bool print_some(struct record_printer *printer, struct feed *feed)
{
    size_t count = 0;
    for (struct feed_item item; count < RECORDS_PER_WRITE && feed_take(feed, &item); count++) {
        if (item.record)
            record_printer_add(printer, item.record);
        free(item.record);
        free(item.result);
    }
    record_printer_flush(printer);
    return count == RECORDS_PER_WRITE;
}

static enum status run_tap(struct job *job)
{
    result_set_shape(job->result, json_pack("{s:n, s:[]}", "address", "frames"), "problem");
    struct tap *tap = NULL;
    enum status status = tap_open_for_job(job, &tap);
    if (status != STATUS_DONE)
        return status;
    struct feed *feed = job->connection->feed;
    struct record_printer printer;
    record_printer_start(&printer, job->result, ADDRESS_TEXT(tap_address(tap)));
    do
        print_some(&printer, feed);
    while (job_wait(job, feed_descriptor(feed)));
    tap_stop(tap);
    while (print_some(&printer, feed))
        continue;
    record_printer_finish(&printer, NULL);
    return STATUS_DONE;
}

const struct subcommand subcommand_tap = {
    .name = "tap",
    .usage = "--from SIDE [--plain]",
    .summary = "stand between a control system and the projector",
    .details = "SIDE is where the control system connects: a device, pty, or tcp://ADDRESS:PORT "
               "(loopback if ADDRESS is left out; port 0 picks a free one). Every byte is "
               "forwarded unchanged and none is added, so -m is needed. --plain prints the address "
               "to connect to and then the trace, with no screen.",
    .options = OPTION_BIT(OPTION_FROM) | OPTION_BIT(OPTION_PLAIN),
    .is_shell_only = true,
    .run = run_tap,
};
