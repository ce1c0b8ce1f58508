/* With --json, a command that fails before it has a result still prints one document. */
#include "support/testing.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "support/mock.h"
#include "support/program.h"

enum {
    MAX_WORDS = 16
};

/* Each works on the demo. The files are in the scratch folder. */
static const char *const *const commands[] = {
    ARGS("status"),
    ARGS("get", "power", "input"),
    ARGS("set", "input=Computer", "1", "brightness=3"),
    ARGS("press", "menu", "enter"),
    ARGS("send", "00vP"),
    ARGS("snapshot", "-y", "new.ini"),
    ARGS("diff", "in.ini"),
    ARGS("apply", "in.ini"),
    ARGS("report", "-y", "new.html"),
};

static struct process start(const char *const *options, const char *const *command)
{
    const char *words[MAX_WORDS] = {"--json"};
    size_t count = 1;
    while (*options)
        words[count++] = *options++;
    while (*command)
        words[count++] = *command++;
    return program_start(words, "");
}

/* `status` has more fields once the model is known, and `report` has those too. */
static bool is_of_the_model(const char *key)
{
    return strcmp(key, "resolution") == 0 || strcmp(key, "vertical-frequency") == 0 ||
           strcmp(key, "signal") == 0;
}

static void assert_shape(json_t *document, json_t *usual)
{
    const char *key = NULL;
    json_t *value = NULL;
    assert_int_equal(json_typeof(document), json_typeof(usual));
    assert_int_equal(json_array_size(document), json_array_size(usual));
    for (size_t i = 0; i < json_array_size(usual); i++) {
        json_t *item = json_array_get(document, i);
        assert_true(json_equal(json_object_get(item, "name"),
                               json_object_get(json_array_get(usual, i), "name")));
        assert_int_equal(json_object_size(item), json_object_size(json_array_get(usual, i)));
        assert_true(json_is_string(json_object_get(item, "reason")));
    }
    json_object_foreach(usual, key, value)
    {
        if (!json_object_get(document, key) && !is_of_the_model(key))
            fail_msg("%s is missing", key);
    }
}

static json_t *usual_document(size_t index)
{
    static json_t *documents[COUNT_OF(commands)];
    if (!documents[index]) {
        struct process process = start(ARGS("--demo", "--speed", "100"), commands[index]);
        documents[index] = run_json(assert_status(program_wait(&process), 0));
    }
    return documents[index];
}

static void assert_each_fails_in_shape(const char *const *options)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        struct process process = start(options, commands[i]);
        assert_shape(run_json(assert_status(program_wait(&process), 3)), usual_document(i));
    }
}

static void when_detection_fails(void **state)
{
    (void)state;
    assert_each_fails_in_shape(ARGS("-p", "./no-port"));
    json_t *status = run_json(RUN("-p", "./no-port", "status", "--json"));
    assert_json(json_object_get(status, "model"), "null");
    assert_contains(json_string_value(json_object_get(status, "problem")), "detection failed");
    assert_json(run_json(assert_status(RUN("-p", "./no-port", "controls", "--json"), 3)), "[]");
}

static void when_the_link_fails(void **state)
{
    (void)state;
    assert_each_fails_in_shape(ARGS("-p", "./no-port", "-m", "wl6700u"));
    assert_json(
        run_json(assert_status(RUN("-p", "./no-port", "-m", "pjlink", "controls", "--json"), 3)),
        "[]");
    json_t *report = run_json(RUN("-p", "./no-port", "-m", "tilde", "report", "x.html", "--json"));
    assert_json(json_object_get(report, "faults"), "null");
}

static json_t *cancel(const char *const *command, const char *model)
{
    struct mock *mock = MOCK({"never\r", "", 0});
    const char *capture = scratch_file("cancelled.capture", BYTES(""));
    struct process process = start(ARGS("-p", mock_path(mock), "--timeout", "60000", "--capture",
                                        capture, model ? "-m" : NULL, model),
                                   command);
    program_await(&(struct process){process.pid, capture, process.err_path}, " > ");
    struct run run = program_signal(&process, SIGTERM);
    mock_stop(mock);
    return run_json(assert_status(run, 3));
}

static void when_it_is_cancelled(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_shape(cancel(commands[i], NULL), usual_document(i));
        assert_shape(cancel(commands[i], "wl6700u"), usual_document(i));
    }
    assert_json(json_object_get(cancel(ARGS("detect"), NULL), "problem"), "\"cancelled\"");
}

static void when_it_cannot_listen(void **state)
{
    (void)state;
    struct run run = RUN("sim", "--listen", "./no-port", "--json");
    assert_json(json_object_get(run_json(assert_status(run, 3)), "address"), "null");
    run = RUN("--demo", "tap", "--plain", "--from", "./no-port", "--json");
    assert_json(json_object_get(run_json(assert_status(run, 3)), "frames"), "[]");
}

static void a_secret_that_was_given_as_an_argument_is_not_repeated(void **state)
{
    (void)state;
    struct run run = assert_status(RUN("-p", "./no-port", "set", "password=1234", "--json"), 3);
    assert_int_equal(json_array_size(run_json(run)), 1);
    assert_lacks(run.out, "1234");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(when_detection_fails),
        cmocka_unit_test(when_the_link_fails),
        cmocka_unit_test(when_it_is_cancelled),
        cmocka_unit_test(when_it_cannot_listen),
        cmocka_unit_test(a_secret_that_was_given_as_an_argument_is_not_repeated),
    };
    scratch_file("in.ini",
                 BYTES("[snapshot]\nformat = 1\nmodel = wl6700u\n[settings]\ntint = 0\n"));
    return chdir(scratch_path("")) != 0 || cmocka_run_group_tests(tests, NULL, NULL);
}
