/* A password that was written to a projector is in no memory afterwards, whether that is still in
 * use or given back. The demo puts the session, both links and the simulator in this process. */
#include "model/models.h"

#include <malloc.h>
#include <pthread.h>
#include <string.h>

#include "session/connection.h"

#define PASSWORD "41322314"

enum {
    MAX_BLOCKS = 16384
};

void *__real_xcalloc(size_t count, size_t size);
void *__wrap_xcalloc(size_t count, size_t size);
void __real_free(void *memory);
void __wrap_free(void *memory);

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *blocks[MAX_BLOCKS]; /* those from xcalloc() that are in use */
static size_t block_count;
static bool has_overflowed;
static unsigned freed_copies;

static bool holds_password(void *memory)
{
    return memory && memmem(memory, malloc_usable_size(memory), PASSWORD, strlen(PASSWORD));
}

void *__wrap_xcalloc(size_t count, size_t size)
{
    void *memory = __real_xcalloc(count, size);
    pthread_mutex_lock(&lock);
    has_overflowed |= block_count == MAX_BLOCKS;
    if (block_count < MAX_BLOCKS)
        blocks[block_count++] = memory;
    pthread_mutex_unlock(&lock);
    return memory;
}

void __wrap_free(void *memory)
{
    pthread_mutex_lock(&lock);
    freed_copies += holds_password(memory);
    for (size_t i = 0; i < block_count; i++) {
        if (blocks[i] == memory)
            blocks[i] = blocks[--block_count];
    }
    pthread_mutex_unlock(&lock);
    __real_free(memory);
}

static unsigned copies_in_use(void)
{
    unsigned copies = 0;
    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < block_count; i++)
        copies += holds_password(blocks[i]);
    pthread_mutex_unlock(&lock);
    return copies;
}

static void a_written_password_is_left_nowhere(void **state)
{
    (void)state;
    struct target target = {
        .has_address = true, .is_demo = true, .model = WL6700U, .sim = {.speed = 1}};
    struct connection connection;
    struct error error;
    connection_init(&connection, &target);
    assert_true(connection_open(&connection, &error));

    struct order order = order_write(test_control(WL6700U, "unlock"), NULL);
    struct order_result result;
    order.is_agreed = true;
    assert_true(value_parse(&order.value, order.control, PASSWORD, &error));
    session_call(connection.session, &order, &result, NULL, NULL);
    assert_contains(result.reason, "wrong password");
    /* The last request is kept to mask a late echo, until another has gone out. */
    order = order_read(connection.model->power);
    session_call(connection.session, &order, &result, NULL, NULL);
    assert_int_equal(result.outcome, OUTCOME_CONFIRMED);

    unsigned copies = copies_in_use();
    connection_free(&connection);
    assert_false(has_overflowed);
    assert_int_equal(copies, 0);
    assert_int_equal(freed_copies, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_written_password_is_left_nowhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
