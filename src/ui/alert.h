/* The strip across the screen for what needs attention: a job's progress, else the latest message,
 * else a bad link, else an error of the projector. One key does what it offers. */
#ifndef UI_ALERT_H
#define UI_ALERT_H

#include "ui/cause.h"

struct alert {
    char text[1024];
    enum tone tone;
    usec ends_at;
    const struct control *remedy; /* may be NULL */
    struct cause cause;
};

/* A passing word. */
void alert_say(struct app *app, const char *format, ...) PRINTF_LIKE(2);
void alert_complain(struct app *app, const char *format, ...) PRINTF_LIKE(2);
/* Why an order failed, with the model's advice and remedy. */
void alert_failure(struct app *app, const struct order_result *result);
/* Drops a complaint whose cause has gone. Call it when the state has changed. */
void alert_check(struct app *app);
/* False if there was no message. */
bool alert_dismiss(struct app *app);

int alert_height(struct app *app, int width, int most);
void alert_draw(struct app *app, struct rect area);

app_action alert_accept_offer;
/* A page with all the advice on the link and on the errors. */
app_action alert_show_advice;

#endif
