/* The background thread that owns a link and runs the engine on it. Any thread may call these,
 * and none but session_call() waits for a reply. What happens comes out through the feed. */
#pragma once

#include "session/feed.h"

struct session;

/* Starts connecting. The model and the feed must outlive the session. Polling starts off.
 *
 * Threads cost time, and a site would have hundreds. Without `has_thread` the session belongs to
 * its caller's thread, runs only inside session_call(), and cannot change its line. */
struct session *session_open(const struct model *model, const struct link_config *link,
                             struct feed *feed, bool is_read_only, bool has_thread);
/* No session_call() may be under way. */
void session_close(struct session *session);

/* Returns the id that its result will carry in the feed. */
uint64_t session_submit(struct session *session, const struct order *order);

/* Its result follows, unless it has come already. */
void session_cancel(struct session *session, uint64_t id);
/* Ends every open order as cancelled. Their results are in the feed by the time that
 * session_close() returns. */
void session_cancel_all(struct session *session);

/* Called about five times a second while an order is open. Returning false cancels it. */
typedef bool session_wait_check(void *context);
/* Submits and waits. The result goes to `result` instead of the feed. The feed has the new state
 * by then. Calls from several threads take turns. `keeps_waiting` may be NULL. */
void session_call(struct session *session, const struct order *order, struct order_result *result,
                  session_wait_check *keeps_waiting, void *context);

/* The state of a session without a thread, which posts none to its feed. Else NULL. */
const struct state *session_own_state(const struct session *session);

void session_set_polling(struct session *session, bool is_on);
/* The settings that are on the screen: these are read first and kept fresh. */
void session_watch(struct session *session, const struct control *const *controls, size_t count);
/* For a link that is down because it needs one. The link then tries again. */
void session_set_credentials(struct session *session, const char *user, const char *password);

/* Other line settings, or another terminator, for the link as it is open. */
struct line_change {
    struct model *model; /* the session's, which no third thread may be reading */
    struct line_settings line;
    struct framing framing;
    const char *capture_header; /* with the new settings */
    const char *notice;         /* for the trace */
};

/* Waits for the port to take it. On failure nothing has changed. */
bool session_change_line(struct session *session, const struct line_change *change,
                         struct error *error);

/* From now on a serial port's modem lines are read, and each change is a notice in the feed. */
void session_watch_modem_lines(struct session *session);
/* As last read, or NO_MODEM_LINES. */
int session_modem_lines(const struct session *session);
