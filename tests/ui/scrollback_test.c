/* The trace's bounded memory. */
#include "support/testing.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "ui/trace/scrollback.h"

static void add(struct scrollback *scrollback, enum record_kind kind, uint64_t exchange,
                bool is_routine)
{
    struct record record = record_event(kind, 0, "meaning", "");
    record.exchange = exchange;
    record.is_routine = is_routine;
    scrollback_add(scrollback, ENTRY_RECORD, record_copy(&record));
}

static int set_up(void **state)
{
    *state = xcalloc(1, sizeof(struct scrollback));
    return 0;
}

static int tear_down(void **state)
{
    scrollback_clear(*state);
    free(*state);
    return 0;
}

static void polls_and_noise_never_push_out_what_the_user_did(void **state)
{
    struct scrollback *scrollback = *state;
    add(scrollback, RECORD_SENT, 1, false);
    add(scrollback, RECORD_RECEIVED, 1, false);
    add(scrollback, RECORD_NOTE, 0, false);
    for (uint64_t exchange = 2; exchange < 3 * (uint64_t)SCROLLBACK_CAPACITY; exchange++) {
        add(scrollback, RECORD_SENT, exchange, true);
        add(scrollback, exchange % 2 ? RECORD_RECEIVED : RECORD_TIMEOUT, exchange, exchange % 2);
        add(scrollback, RECORD_RECEIVED, 0, false);
    }
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(scrollback->entries[i].id, i);
    assert_int_equal(scrollback->entries[scrollback->count - 1].id, scrollback->next_id - 1);
}

static void routine_polls_go_before_news(void **state)
{
    struct scrollback *scrollback = *state;
    add(scrollback, RECORD_SENT, 1, true);
    add(scrollback, RECORD_LINK_DOWN, 0, false);
    for (uint64_t i = 0; i < SCROLLBACK_CAPACITY; i++)
        add(scrollback, RECORD_SENT, i + 2, true);
    assert_int_equal(scrollback->entries[0].record->kind, RECORD_LINK_DOWN);
    assert_int_equal(scrollback_find(scrollback, 0), 0);
    assert_int_equal(scrollback_find(scrollback, 2), 1);
    assert_int_equal(scrollback_find(scrollback, scrollback->next_id), scrollback->count);
}

static void the_users_own_entries_are_bounded_too(void **state)
{
    struct scrollback *scrollback = *state;
    for (uint64_t i = 0; i < 2 * (uint64_t)SCROLLBACK_CAPACITY; i++)
        add(scrollback, RECORD_SENT, i + 1, false);
    assert_in_range(scrollback->count, SCROLLBACK_CAPACITY * 9 / 10, SCROLLBACK_CAPACITY);
    assert_int_equal(scrollback->entries[0].id, scrollback->next_id - scrollback->count);
}

static void a_poll_that_brings_news_is_no_longer_routine(void **state)
{
    struct scrollback *scrollback = *state;
    add(scrollback, RECORD_SENT, 1, true);
    add(scrollback, RECORD_RECEIVED, 1, true);
    add(scrollback, RECORD_SENT, 2, true);
    add(scrollback, RECORD_RECEIVED, 2, false);
    assert_true(scrollback->entries[0].record->is_routine);
    assert_true(scrollback->entries[1].record->is_routine);
    assert_false(scrollback->entries[2].record->is_routine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(polls_and_noise_never_push_out_what_the_user_did, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(routine_polls_go_before_news, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_users_own_entries_are_bounded_too, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_poll_that_brings_news_is_no_longer_routine, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
