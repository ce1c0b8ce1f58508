/* One command being run. A job is plain blocking code: the command line runs it on the main
 * thread and the console on one of its own, and each gives it a way to reach the user. */
#pragma once

#include "commands/common/exit_status.h"
#include "commands/common/job_user.h"
#include "commands/common/selection.h"
#include "output/result.h"

struct job {
    const struct options *options; /* of this command */
    const char *const *arguments;  /* the words after the command's name */
    size_t argument_count;
    const struct options *link_options; /* those that the target was built from */
    struct connection *connection;
    const struct job_user *user;
    struct result *result; /* the command fills it in */
    struct state *state;   /* use job_state() */
    struct arena arena;    /* for what may live until the job ends */

    /* For a site. What one projector lacks is then no mistake. Hints and lists of things to check
     * are left out: for twelve rooms they would bury the results. */
    bool is_one_of_many;
    bool only_checks; /* a command that writes ends once it has checked its arguments */
    bool has_written;
    enum link_problem link_problem; /* of a failed detection */
};

/* With the words of `options` after the first as its arguments. `selection` is NULL for the job of
 * a whole site. */
struct job job_begin(const struct options *options, struct selection *selection,
                     const struct job_user *user);
/* Warns of what the console would have shown in its trace or its alert strip. */
void job_mention_link(struct job *job);
void job_end(struct job *job);

bool job_is_demo(const struct job *job);
bool job_is_cancelled(const struct job *job);
/* Sleeps until `fd` is readable, which gives true, or until the user cancels. `fd` may be -1. */
bool job_wait(const struct job *job, int fd);
/* Appends the arguments with spaces between them. */
void job_join_arguments(struct buffer *out, const struct job *job);
/* The latest known state. Valid until the next call of this or of job_call(). */
const struct state *job_state(struct job *job);

/* Sets the usual shape: `problem`, `model`, `simulated`, and null for each word of `unknown`.
 * `model` is filled in when the command ends. */
void job_set_shape(const struct job *job, const char *unknown);

/* job_messages.c */

/* Each writes to the error stream, ends the last line and makes the text printable. Give a struct
 * error to the functions that take one, since only it knows whether it starts with FILE:LINE:.
 * Each returns `status`. */
enum status job_fail(const struct job *job, enum status status, const char *format, ...)
    PRINTF_LIKE(3);
enum status job_fail_error(const struct job *job, enum status status, const struct error *error);
/* A warning is a message that leaves the status alone. */
#define job_warn(job, ...) job_fail(job, STATUS_DONE, __VA_ARGS__)
#define job_warn_error(job, error) job_fail_error(job, STATUS_DONE, error)
/* Of the lines in its file that hardly do what was meant. */
void job_warn_of_model(const struct job *job, const struct model *model);
/* For a failure that has a document of its own: the user gets either that or `text`. */
enum status job_fail_with_document(const struct job *job, enum status status, json_t *document,
                                   const char *text);
/* job_fail_error() with STATUS_WRONG_CALL. */
enum status job_refuse(const struct job *job, const struct error *error);

/* Adds the advice of a failed order to the text, and lets the front end offer its remedy. */
void job_advise(const struct job *job, const struct order_result *result);
/* Tells how to restore the values saved in `path`. `command` does that in a shell. */
void job_show_undo(const struct job *job, const char *path, const char *command);
/* Tells it again below the text, if `is_due` or if a trace has scrolled it away. */
void job_repeat_undo(const struct job *job, const char *path, const char *command, bool is_due);

void job_progress(const struct job *job, const char *text, size_t done, size_t total);

/* job_needs.c. Each returns STATUS_DONE, or has told the user what is wrong. */

/* Afterwards connection->model is set, by detection if need be. */
enum status job_need_model(struct job *job);
/* Afterwards job_call() works. Check the arguments first. */
enum status job_need_session(struct job *job);
/* Fails under --read-only. */
enum status job_need_to_write(const struct job *job);
/* Asks, unless --yes was given. */
enum status job_need_agreement(const struct job *job, const char *question);
enum status job_agree_to_danger(const struct job *job, const struct control *control);
/* Appends "Reset all? Puts the menu settings back to their factory values." */
void job_danger_question(struct buffer *out, const struct control *control);

/* job_orders.c */

/* Asks for what the connection lacks for `login`: a user name, a password or both. False if it
 * lacks nothing, or got no answer. */
bool job_ask_credentials(const struct job *job, enum login_kind login);
/* Carries out one order. It waits out a warm-up, showing progress, and may ask for a login. */
void job_call(struct job *job, struct order order, struct order_result *result);
/* Asks anew whether a setting has that value. A unit may refuse a write that changes nothing. */
bool job_reads_as(struct job *job, const struct control *control, const struct value *value);
/* After `result`, there is no point in further orders. */
bool job_should_stop(struct job *job, const struct order_result *result);
/* Tells the user why an order failed and what to try. Returns the status that it stands for. */
enum status job_report_failure(struct job *job, const struct order_result *result);
