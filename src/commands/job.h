/* One command being run. A job is plain blocking code: the command line runs it on the main
 * thread and the console on one of its own, and each gives it a way to reach the user. */
#ifndef COMMANDS_JOB_H
#define COMMANDS_JOB_H

#include "commands/selection.h"

/* The program's exit statuses, mildest first. */
enum status {
    STATUS_DONE = 0,
    STATUS_REJECTED = 1,   /* refused, not applied, or a difference */
    STATUS_WRONG_CALL = 2, /* and nothing was written to the projector */
    STATUS_NO_LINK = 3,
};

enum reply_from_user {
    USER_AGREES,
    USER_DECLINES,
    USER_ABSENT, /* there is no terminal to ask on */
};

enum secret_use {
    SECRET_FOR_CONTROL, /* may come from standard input */
    SECRET_FOR_LOGIN,
};

/* Every text is printable apart from its newlines. */
struct job_user {
    void (*print)(void *context, const char *lines);    /* results, ending in a newline */
    void (*complain)(void *context, const char *lines); /* errors and advice, likewise */
    /* `total` is 0 when it is not known. NULL text ends the display. */
    void (*progress)(void *context, const char *text, size_t done, size_t total);
    enum reply_from_user (*confirm)(void *context, const char *question);
    bool (*ask_secret)(void *context, enum secret_use use, const char *prompt, char *secret,
                       size_t capacity);
    /* Set by the console alone, which shows the trace itself and offers remedies on a key. */
    void (*show_result)(void *context, const struct order_result *result);
    /* These too are the console's alone. It asks before it quits during a job that writes, and
     * tells how to undo an apply again after it has left the screen. */
    void (*will_write)(void *context);
    void (*show_undo)(void *context, const char *path);
    void *context;
    size_t width; /* for results; 0 for no limit */
    bool has_unicode;
    int cancel_fd; /* becomes readable when the user cancels */
};

/* What a job has told the user so far. */
struct job_output {
    bool has_printed;
    struct error first_failure; /* without its advice; empty while there is none */
};

struct job {
    const struct options *options; /* of this command */
    const char *const *arguments;  /* the words after the command's name */
    size_t argument_count;
    const struct options *link_options; /* those that the target was built from */
    struct connection *connection;
    const struct job_user *user;
    struct state *state;       /* use job_state() */
    struct job_output *output; /* kept by subcommand_run(); may be NULL */
};

/* With the words of `options` after the first as its arguments. */
struct job job_begin(const struct options *options, struct selection *selection,
                     const struct job_user *user);
void job_end(struct job *job);

/* Adds the last newline if it is missing, and makes the text printable. */
void job_print(const struct job *job, const char *format, ...) PRINTF_LIKE(2);
/* For whole lines that are printable already. */
void job_print_verbatim(const struct job *job, const char *lines);
/* As job_print(), on the error stream. Returns `status`, which is STATUS_DONE for a remark. */
enum status job_fail(const struct job *job, enum status status, const char *format, ...)
    PRINTF_LIKE(3);
void job_progress(const struct job *job, const char *text, size_t done, size_t total);
bool job_is_cancelled(const struct job *job);
/* Sleeps until `fd` is readable, which gives true, or until the user cancels. `fd` may be -1. */
bool job_wait(const struct job *job, int fd);
bool job_wants_json(const struct job *job);
bool job_is_in_console(const struct job *job);
/* Appends the arguments with spaces between them. */
void job_join_arguments(struct buffer *out, const struct job *job);

/* Each returns STATUS_DONE, or has told the user what is wrong. */
/* Afterwards connection->model is set, by detection if need be. */
enum status job_need_model(struct job *job);
/* Afterwards job_call() works. Check the arguments first. */
enum status job_need_session(struct job *job);
/* Fails under --read-only. */
enum status job_need_to_write(const struct job *job);
/* Asks, unless --yes was given. */
enum status job_need_agreement(const struct job *job, const char *question);
enum status job_agree_to_danger(const struct job *job, const struct control *control);

/* Carries out one order, patiently, showing a warm-up's progress and asking for a login. */
void job_call(struct job *job, struct order order, struct order_result *result);
/* Asks anew whether a setting has that value. A unit may refuse a write that changes nothing. */
bool job_reads_as(struct job *job, const struct control *control, const struct value *value);
/* The latest known state. Valid until the next call. */
const struct state *job_state(struct job *job);
/* After `result`, there is no point in further orders. */
bool job_should_stop(struct job *job, const struct order_result *result);
/* Tells the user why an order failed and what to try. Returns the status that it stands for. */
enum status job_report_failure(struct job *job, const struct order_result *result);

enum status status_of(enum outcome outcome);
enum status status_worst(enum status a, enum status b);
/* Appends "Reset all? Puts the menu settings back to their factory values." */
void danger_question(struct buffer *out, const struct control *control);

#endif
