/* How a job reaches its user. Each front end supplies one of these tables: cli/terminal.c for a
 * shell, and the console for its ":" lines. All that differs between them is a member here. */
#pragma once

#include "engine/order.h"

#define POWER_KEY_QUESTION "This key can switch the projector off. Press it?"

enum reply_from_user {
    USER_AGREES,
    USER_DECLINES,
    USER_ABSENT, /* there is no terminal to ask on */
};

enum secret_use {
    SECRET_FOR_CONTROL, /* may come from standard input */
    SECRET_FOR_LOGIN,
    SECRET_USER_NAME, /* of a login; it shows as it is typed */
};

/* Every text is printable apart from its newlines. */
struct job_user {
    void (*print)(void *context, const char *lines);    /* results; NULL to collect them */
    void (*complain)(void *context, const char *lines); /* errors and warnings */
    /* `total` is 0 when it is not known. NULL text ends the display. */
    void (*progress)(void *context, const char *text, size_t done, size_t total);
    enum reply_from_user (*confirm)(void *context, const char *question);
    bool (*ask_secret)(void *context, enum secret_use use, const char *prompt, char *secret,
                       size_t capacity);

    /* These may be NULL. */
    /* An order has failed. The console offers its remedy on a key. */
    void (*show_result)(void *context, const struct order_result *result);
    /* The console asks before it quits during a job that writes. */
    void (*will_write)(void *context);
    /* The console tells how to undo in its own words, and again after it has left the screen. */
    void (*show_undo)(void *context, const char *path);

    void *context;
    int cancel_fd;                /* becomes readable when the user cancels */
    const char *complaint_prefix; /* may be NULL */
    size_t width;                 /* for results; 0 for no limit */
    bool has_unicode;
    bool has_standard_input;
    /* It shows no trace of its own, so a job prints the frames and link warnings that matter. */
    bool lacks_trace;
    /* A job asks for the network password. The console asks by itself when the link goes down. */
    bool leaves_login_to_job;
    /* A key that can switch the projector off is asked about, as on the keypad. */
    bool asks_before_power_key;
    /* Detection keeps to --baud even with a model known. When a running console detects again, the
     * rate that it was started with is what is in doubt. */
    bool trusts_given_baud;
};
