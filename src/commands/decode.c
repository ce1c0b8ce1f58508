/* decode: prints a capture as a trace with a summary. decode_bytes.c explains pasted bytes. */
#include "commands/decode_bytes.h"

#include <stdlib.h>
#include <string.h>

#include "capture/playback.h"
#include "commands/subcommand_list.h"
#include "output/record_printer.h"
#include "output/traffic_summary.h"

enum {
    MAX_BAD_LINES_SHOWN = 20
};

struct decoder {
    const struct job *job;
    struct record_printer printer;
    struct traffic_summary *summary;
    size_t bad_lines;
};

static void on_begin(void *context, const struct tracker *tracker)
{
    struct decoder *decoder = context;
    traffic_summary_begin(decoder->summary, tracker_state(tracker)->model);
}

static void on_record(void *context, const struct record *record, const struct tracker *tracker)
{
    struct decoder *decoder = context;
    record_printer_add(&decoder->printer, record);
    traffic_summary_add(decoder->summary, record, tracker_state(tracker));
}

static void on_bad_line(void *context, const struct error *error)
{
    struct decoder *decoder = context;
    if (decoder->bad_lines++ < MAX_BAD_LINES_SHOWN)
        job_refuse(decoder->job, error);
}

/* A capture that is still growing, as from `tail -f`, shows as it comes. */
static bool wait_for_input(void *context, int fd)
{
    struct decoder *decoder = context;
    if (decoder->printer.count > 0)
        record_printer_flush(&decoder->printer);
    return job_wait(decoder->job, fd);
}

static enum status decode_file(const struct job *job, const char *path)
{
    struct decoder decoder = {.job = job, .summary = traffic_summary_new()};
    struct playback_listener listener = {on_begin, on_record, on_bad_line, wait_for_input,
                                         &decoder};
    struct capture_models models = {job->connection->model, &job->connection->target->overrides,
                                    .capture_path = path};
    struct error error;
    record_printer_start(&decoder.printer, job->result, NULL);
    bool is_whole = playback_run(&models, &listener, &error);
    /* A file that fails before its first frame gets the error alone. */
    if (is_whole || decoder.printer.count > 0) {
        struct table table = {0};
        record_printer_finish(&decoder.printer, traffic_summary_describe(decoder.summary, &table));
        result_add_text(job->result, "\nSummary");
        result_add_table(job->result, &table);
    }
    buffer_free(&decoder.printer.text);
    capture_models_free(&models);
    free(decoder.summary);
    if (decoder.bad_lines > MAX_BAD_LINES_SHOWN)
        job_fail(job, STATUS_WRONG_CALL, "%zu more lines could not be read",
                 decoder.bad_lines - MAX_BAD_LINES_SHOWN);
    if (!is_whole)
        return job_refuse(job, &error);
    return decoder.bad_lines > 0 ? STATUS_WRONG_CALL : STATUS_DONE;
}

static enum status run_decode(struct job *job)
{
    const char *bytes = options_text(job->options, OPTION_BYTES);
    if (bytes) {
        /* Hex needs no quotes, although the shell then splits it. */
        LOCAL_BUFFER(text);
        buffer_add_text(&text, bytes);
        job_join_arguments(&text, job);
        return decode_bytes(job, buffer_text(&text));
    }
    if (job->argument_count != 1)
        return job_fail(job, STATUS_WRONG_CALL, "usage: decode %s", subcommand_decode.usage);
    if (!job->user->has_standard_input && strcmp(job->arguments[0], "-") == 0)
        return job_fail(job, STATUS_WRONG_CALL, "the console has no standard input to decode");
    return decode_file(job, job->arguments[0]);
}

const struct subcommand subcommand_decode = {
    .name = "decode",
    .usage = "FILE | --bytes TEXT",
    .summary = "explain a capture, or pasted bytes",
    .details = "FILE is a capture, or - for standard input; its header names the model. TEXT may "
               "be hex, text with \\r, \\x0D, %0D or <CR>, or a list such as '00!',$0D; without -m "
               "every model is tried. No port is opened.",
    .takes = TAKES_FILE,
    .most_arguments = ANY_NUMBER,
    .options = OPTION_BIT(OPTION_BYTES),
    .run = run_decode,
};
