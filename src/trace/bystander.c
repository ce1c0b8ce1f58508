#include "trace/bystander.h"

static void on_login(void *watcher, const struct link_event *event)
{
    watcher_link_event(watcher, event);
}

static void on_bytes(void *watcher, enum wire_side side, struct span bytes, usec now)
{
    watcher_bytes(watcher, side, bytes, now);
}

struct login_filter *bystander_filter_new(struct watcher *watcher)
{
    const struct state *state = watcher_state(watcher);
    return login_filter_new(state->is_network ? state->model->login : LOGIN_NONE,
                            &(struct login_filter_outputs){on_login, on_bytes, watcher});
}
