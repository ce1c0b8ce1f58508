/* Starting and stopping a capture from the screen. */
#ifndef UI_RECORDING_H
#define UI_RECORDING_H

#include "ui/screen.h"

/* Stops it, or asks for a file. */
app_action recording_toggle;
app_action recording_ask_note;
/* Asks whether to include the scroll-back, and then starts. */
void recording_start(struct app *app, const char *path);
void recording_stop(struct app *app);
/* Carries a capture over to a connection that has just been opened. */
void recording_resume(struct app *app);
/* Ends a capture that a profile asked for. Call it before the connection gets another port. */
void recording_leave_profile(struct app *app);
/* Tells the user if the capture has failed. */
void recording_check(struct app *app);

#endif
