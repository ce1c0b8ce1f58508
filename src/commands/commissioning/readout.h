/* Reads many controls from the projector, each once, and stops when the user cancels, the link
 * fails, or the power or input changes meanwhile. */
#pragma once

#include "commands/commissioning/setting_values.h"
#include "commands/common/job.h"

struct readout {
    struct job *job;
    struct setting_values found;
    const struct control **wanted; /* for readout_read_wanted() */
    size_t wanted_count;
    bool fails_on_unlisted;     /* a code that the model lacks counts as a failed read */
    usec since;                 /* answers from then on are fresh enough */
    const struct control *next; /* to be read after the present one, where that is known */
    /* Anything but STATUS_DONE means that it has stopped, and that the user knows why. */
    enum status status;
    struct error problem;
};

/* Opens the session. */
bool readout_begin(struct readout *readout, struct job *job);
/* Tells the user, unless it has stopped already. Returns false. */
bool readout_stop(struct readout *readout, enum status status, const char *format, ...)
    PRINTF_LIKE(3);
/* Stops if `result` shows a cancel or a lost link. */
bool readout_can_go_on(struct readout *readout, const struct order_result *result);

/* Asks the projector even where the model expects no value, and keeps nothing. False if that has
 * stopped the readout. */
bool readout_ask(struct readout *readout, const struct control *control,
                 struct order_result *result);
/* Asks the projector, unless that was done already. Never NULL. */
const struct setting *readout_read(struct readout *readout, const struct control *control);
/* Forgets what was read, so that it is asked anew. */
void readout_forget(struct readout *readout);
/* Reads the power, where the model can. */
enum power readout_power(struct readout *readout);
/* Stops unless the projector is on. `purpose` completes "it must be on to ...". */
bool readout_need_power(struct readout *readout, const char *purpose);
void readout_want(struct readout *readout, const struct control *control);
/* Reads each wanted control, and stops if the input or the power changes meanwhile. */
bool readout_read_wanted(struct readout *readout, const char *activity);
/* STATUS_DONE unless most of the reads so far have failed, among the controls that `counts` picks;
 * `cause` then gives the figures. What the model rules out in this state is no failure. */
enum status readout_check_failures(const struct readout *readout,
                                   bool (*counts)(const struct control *), struct error *cause);
/* Such as a second lamp's hours, which most units leave out of the reply. */
bool readout_is_optional_field(const struct control *control);
