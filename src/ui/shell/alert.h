/* The strip across the screen for what needs attention: a command's progress, else the latest
 * message, else a bad link, else an error of the projector. One key does what it offers. */
#pragma once

#include "ui/shell/action.h"

/* Set by shell_say() and its siblings in services.h. */
struct alert_message {
    char text[1024];
    enum tone tone;
    usec ends_at;
    const struct control *remedy; /* may be NULL */
    struct message_expiry cause;
};

bool alert_has_message(const struct shell *shell);

/* Returns the rows that it wants. With an area of no height, it only measures. */
int alert_draw(struct shell *shell, struct rect area);

void alert_accept_offer(struct shell *shell);
/* Opens a page with all the advice on the link and on the errors. */
void alert_show_advice(struct shell *shell);
