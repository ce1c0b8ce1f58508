#include "session/live_capture.h"

bool live_capture_is_on(const struct live_capture *live)
{
    return live->capture && live->health != CAPTURE_FAILED;
}

void live_capture_append(struct live_capture *live, const struct record *record)
{
    if (live_capture_is_on(live))
        capture_append(live->capture, record);
}

struct record *live_capture_take_notice(struct live_capture *live)
{
    if (!live_capture_is_on(live))
        return NULL;
    struct error error;
    enum capture_health before = live->health;
    live->health = capture_check(live->capture, &error);
    if (live->health == before || live->health == CAPTURE_WRITING)
        return NULL;
    bool has_failed = live->health == CAPTURE_FAILED;
    if (has_failed) {
        live->has_untaken_failure = true;
        live->failure = error;
    }
    struct record notice = record_event(RECORD_NOTICE, clock_to_wall(clock_now()),
                                        has_failed ? "capture stopped" : "", error.message);
    return record_copy(&notice);
}

bool live_capture_take_failure(struct live_capture *live, struct error *error)
{
    if (!live->has_untaken_failure)
        return false;
    live->has_untaken_failure = false;
    *error = live->failure;
    return true;
}

struct capture *live_capture_replace(struct live_capture *live, struct capture *capture)
{
    struct capture *old = live->capture;
    live->capture = capture;
    live->health = CAPTURE_WRITING;
    return old;
}
