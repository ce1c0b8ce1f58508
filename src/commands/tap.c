/* The tap without a screen. */
#include <stdlib.h>

#include "commands/subcommand_list.h"
#include "output/json.h"
#include "output/record_printer.h"
#include "session/tap.h"

enum {
    RECORDS_PER_WRITE = 256
};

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
    struct tap *tap = NULL;
    enum status status = tap_start(job, &tap);
    if (status != STATUS_DONE)
        return status;
    struct feed *feed = job->connection->feed;
    struct record_printer printer;
    record_printer_start(&printer, job, ADDRESS_TEXT(tap_address(tap)));
    do
        print_some(&printer, feed);
    while (job_wait(job, feed_descriptor(feed)));
    tap_stop(tap);
    while (print_some(&printer, feed))
        continue;
    record_printer_finish(&printer, NULL);
    return STATUS_DONE;
}

static json_t *describe_failure(const struct job *job, const char *problem)
{
    (void)job;
    return json_pack("{s:n, s:[], s:o}", "address", "frames", "problem", json_of_text(problem));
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
    .describe_failure = describe_failure,
};
