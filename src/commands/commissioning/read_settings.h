/* Reads many controls from the projector, each once, and notices when there is no point in going
 * on.
 */
#ifndef COMMANDS_COMMISSIONING_READ_SETTINGS_H
#define COMMANDS_COMMISSIONING_READ_SETTINGS_H

#include "commands/commissioning/setting_values.h"

struct survey {
    struct job *job;
    struct setting_values found;
    usec since;                 /* answers from then on are fresh enough */
    const struct control *next; /* to be read after the present one, where that is known */
    /* Anything but STATUS_DONE means that it has stopped, and that the user knows why. */
    enum status status;
    struct error problem;
    struct arena arena;
};

/* Opens the session. Call survey_end() whether or not this succeeds. */
bool survey_begin(struct survey *survey, struct job *job);
/* Gives its status. */
enum status survey_end(struct survey *survey);
/* Tells the user, unless it has stopped already. Returns false. */
bool survey_stop(struct survey *survey, enum status status, const char *format, ...) PRINTF_LIKE(3);
/* Stops if `result` shows a cancel or a lost link. */
bool survey_can_go_on(struct survey *survey, const struct order_result *result);

/* Asks the projector, unless that was done already. Never NULL. */
const struct setting *survey_read(struct survey *survey, const struct control *control);
/* Forgets what was read, so that it is asked anew. */
void survey_refresh(struct survey *survey);
/* Stops unless the projector is on. `deed` completes "it must be on to ...". */
bool survey_need_power(struct survey *survey, const char *deed);
/* Reads what `wanted` lists, and stops if the input or the power changes meanwhile. */
bool survey_read_all(struct survey *survey, const struct setting_values *wanted,
                     const char *activity);
/* STATUS_DONE unless most of the reads so far have failed, among the controls that `counts` picks;
 * `cause` then gives the figures. What the model rules out in this state is no failure. */
enum status survey_judge_losses(const struct survey *survey, bool (*counts)(const struct control *),
                                struct error *cause);

#endif
