#include "model/models.h"

#include <stdlib.h>

#include "session/feed.h"
#include "support/peers.h"

static void a_stalled_reader_loses_old_records_but_no_result(void **state)
{
    (void)state;
    enum {
        FLOOD = 10000
    };
    struct feed *feed = feed_new();
    feed_post_result(feed, &(struct order_result){.id = 7});
    for (int i = 0; i < FLOOD; i++)
        feed_post_text(feed, RECORD_NOTE, "x");
    assert_true(peer_is_ready(feed_descriptor(feed), POLLIN, 0));

    struct feed_item item;
    assert_true(feed_take(feed, &item));
    assert_contains(item.record->warning, "faster than they could be shown");
    long lost = strtol(item.record->warning, NULL, 10);
    free(item.record);
    assert_true(feed_take(feed, &item));
    assert_int_equal(item.result->id, 7);
    free(item.result);
    long kept = 0;
    for (; feed_take(feed, &item); free(item.record))
        kept++;
    assert_in_range(kept, 1, FLOOD / 2);
    assert_int_equal(kept + lost, FLOOD);
    assert_false(peer_is_ready(feed_descriptor(feed), POLLIN, 0));
    feed_free(feed);
}

static void a_routine_record_wakes_the_reader_with_the_state(void **state)
{
    (void)state;
    struct feed *feed = feed_new();
    struct state *unchanged = state_new(RAW);
    struct record record = record_event(RECORD_NOTICE, 0, "poll", "");
    record.is_routine = true;
    feed_post_record(feed, &record);
    assert_false(peer_is_ready(feed_descriptor(feed), POLLIN, 0));
    feed_post_state(feed, unchanged);
    assert_true(peer_is_ready(feed_descriptor(feed), POLLIN, 0));
    state_free(unchanged);
    feed_free(feed);
}

static void a_late_capture_gets_what_was_not_yet_taken(void **state)
{
    (void)state;
    struct feed *feed = feed_new();
    struct error error;
    const char *path = scratch_path("late.log");
    feed_post_text(feed, RECORD_NOTE, "before\x1B");
    feed_set_capture(feed, capture_open(path, RAW, "a link", &error));
    feed_post_text(feed, RECORD_NOTE, "after");
    feed_free(feed);
    assert_true(capture_finish_all(&error));
    assert_contains(file_text(path), "before\\");
    assert_contains(file_text(path), "after");
    assert_lacks(file_text(path), "\x1B");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stalled_reader_loses_old_records_but_no_result),
        cmocka_unit_test(a_routine_record_wakes_the_reader_with_the_state),
        cmocka_unit_test(a_late_capture_gets_what_was_not_yet_taken),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
