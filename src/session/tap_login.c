#include "session/tap_login.h"

static void on_login(void *tracker, const struct link_event *event)
{
    tracker_link_event(tracker, event);
}

static void on_bytes(void *tracker, enum wire_side side, struct span bytes, usec now)
{
    tracker_bytes(tracker, side, bytes, now);
}

struct login_filter *tap_login_filter_new(struct tracker *tracker)
{
    const struct state *state = tracker_state(tracker);
    struct link_config usual = {0};
    if (state->is_network)
        link_config_use_login(&usual, state->model);
    return login_filter_new(&usual, &(struct login_filter_outputs){on_login, on_bytes, tracker});
}
