/* The driver must not let a skipped or broken case pass. This program plays those itself. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/alloc.h"
#include "support/testing.h"

static const char *own_path;
static const char *behaviour;

static bool plays(const char *name)
{
    return strcmp(behaviour, name) == 0;
}

static int set_up_group(void **state)
{
    (void)state;
    return plays("group-setup");
}

static int tear_down_group(void **state)
{
    (void)state;
    return plays("group-teardown");
}

static int set_up(void **state)
{
    (void)state;
    return plays("setup");
}

static void first(void **state)
{
    (void)state;
}

static void second(void **state)
{
    (void)state;
    if (plays("skip"))
        skip();
    if (plays("exit"))
        _exit(0);
    if (plays("crash"))
        raise(SIGKILL);
    assert_false(plays("fail"));
}

static int play(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(first),
                                       cmocka_unit_test_setup(second, set_up)};
    if (plays("script-skip"))
        return 77;
    return cmocka_run_group_tests(tests, set_up_group, tear_down_group) + plays("late-failure");
}

static const char *results_of(const char *name)
{
    const char *results = scratch_path("results");
    const char *log = scratch_path("log");
    const char *shown = scratch_path("shown");
    int status = 0;
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        if (freopen(shown, "w", stdout))
            execl(TOP_SRCDIR "/tests/support/driver", "driver", "--test-name", "sample",
                  "--log-file", log, "--trs-file", results, "--", own_path, name, (char *)NULL);
        _exit(127);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    return file_text(results);
}

static void each_case_is_counted(void **state)
{
    (void)state;
    const char *results = results_of("pass");
    assert_int_equal(occurrences(results, ":test-result: PASS"), 2);
    assert_int_equal(occurrences(results, ":test-result: "), 2);
}

static void a_skip_is_counted_and_named(void **state)
{
    (void)state;
    assert_contains(results_of("skip"), ":test-result: PASS first\n:test-result: SKIP second\n");
    assert_string_equal(file_text(scratch_path("shown")), "SKIP: sample: second\n");
    assert_contains(results_of("script-skip"), ":test-result: SKIP");
}

static void every_kind_of_failure_counts_once(void **state)
{
    (void)state;
    static const char *const kinds[] = {"fail",        "crash",          "exit",        "setup",
                                        "group-setup", "group-teardown", "late-failure"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const char *results = results_of(kinds[i]);
        if (occurrences(results, ":test-result: FAIL") != 1)
            fail_msg("%s gave:\n%s", kinds[i], results);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_case_is_counted),
        cmocka_unit_test(a_skip_is_counted_and_named),
        cmocka_unit_test(every_kind_of_failure_counts_once),
    };
    own_path = argv[0];
    behaviour = argv[1];
    return argc > 1 ? play() : cmocka_run_group_tests(tests, NULL, NULL);
}
