/* Scripts and stored files of earlier releases keep working. README.md describes the fixtures. */
#include "support/testing.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "support/screen.h"

#define RELEASE TOP_SRCDIR "/tests/release/1.0"

enum {
    MAX_ARGUMENTS = 32
};

/* `to` is a folder in the scratch folder. */
static void copy_files(const char *pattern, const char *to)
{
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char name[256];
        text_format(name, sizeof name, "%s%s", to, strrchr(found.gl_pathv[i], '/'));
        scratch_file(name, span_of(file_text(found.gl_pathv[i])));
    }
    globfree(&found);
}

static bool keeps(json_t *now, json_t *released, bool lists_may_grow);

static bool keeps_item(json_t *now, size_t index, json_t *item, bool lists_may_grow)
{
    for (size_t i = 0; i < json_array_size(now); i++) {
        if ((lists_may_grow || i == index) && keeps(json_array_get(now, i), item, lists_may_grow))
            return true;
    }
    return false;
}

/* Whether a script that reads `released` finds all of it in `now`. */
static bool keeps(json_t *now, json_t *released, bool lists_may_grow)
{
    const char *key = NULL;
    size_t index = 0;
    json_t *part = NULL;
    if (json_is_string(released) && strcmp(json_string_value(released), "*") == 0)
        return now != NULL;
    if (json_is_object(released) && json_is_object(now)) {
        json_object_foreach(released, key, part)
        {
            json_t *field = json_object_get(now, key);
            bool has_gained_read = strcmp(key, "readable") == 0 && json_is_true(field);
            if (!has_gained_read && !keeps(field, part, lists_may_grow))
                return false;
        }
        return true;
    }
    if (!json_is_array(released) || !json_is_array(now))
        return json_equal(now, released);
    json_array_foreach(released, index, part)
    {
        if (!keeps_item(now, index, part, lists_may_grow))
            return false;
    }
    return lists_may_grow || json_array_size(now) == json_array_size(released);
}

static void repeat_call(json_t *call)
{
    const char *arguments[MAX_ARGUMENTS + 1] = {0};
    json_t *words = json_object_get(call, "arguments");
    json_t *document = json_object_get(call, "json");
    for (size_t i = 0; i < MAX_ARGUMENTS && i < json_array_size(words); i++)
        arguments[i] = json_string_value(json_array_get(words, i));

    struct run run = program_run(arguments, "");
    bool is_kept =
        run.status == json_integer_value(json_object_get(call, "status")) &&
        (document
             ? keeps(run_json(run), document, json_is_true(json_object_get(call, "lists-may-grow")))
             : strcmp(run.out, json_string_value(json_object_get(call, "text"))) == 0);
    if (!is_kept)
        fail_msg("released: %.300s\nnow: status %d\n%s%s", json_dumps(call, 0), run.status, run.err,
                 run.out);
}

/* The state is the path of a file of calls. */
static void calls_give_what_they_gave(void **state)
{
    json_t *calls = json_load_file(*state, 0, NULL);
    assert_true(json_array_size(calls) > 0);
    copy_files(RELEASE "/files/*", "config/projcon");
    assert_int_equal(chdir(scratch_path("config/projcon")), 0);
    for (size_t i = 0; i < json_array_size(calls); i++)
        repeat_call(json_array_get(calls, i));
    json_decref(calls);
}

static void the_history_opens_whole(void **state)
{
    (void)state;
    static const char *const newest_first[] = {
        "> :hex 30 30 76 50 0D", "> :note the plug was moved", "> :get input", "> 00vLE"};
    copy_files(RELEASE "/files/history", "state/projcon");
    SCREEN("--demo");
    screen_await("link ok");
    for (size_t i = 0; i < COUNT_OF(newest_first); i++) {
        KEYS("Up");
        screen_await(newest_first[i]);
    }
    screen_quit();
}

static void a_capture_replays(void **state)
{
    (void)state;
    SCREEN("replay", RELEASE "/files/console.cap");
    screen_await("polls shown");
    KEYS("F5");
    screen_await("the plug was moved");
    screen_quit();
}

/* A user's own file takes the place of the shipped one of its name. */
static void the_model_files_become_the_users_own(void **state)
{
    (void)state;
    copy_files(RELEASE "/models/*", "config/projcon/models");
    struct run run = assert_status(RUN("models", "--json"), 0);
    assert_int_equal(occurrences(run.out, "/config/projcon/models/"), 6);
    assert_string_equal(run.err, "");
}

#define CALLS(name, title)                                                                \
    {                                                                                     \
        name title, calls_give_what_they_gave, NULL, NULL, RELEASE "/calls/" name ".json" \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        CALLS("lists", ""),
        CALLS("models", ""),
        CALLS("commands", ""),
        CALLS("failures", ""),
        CALLS("snapshots", ""),
        CALLS("captures", ""),
        CALLS("profiles", ""),
        cmocka_unit_test(the_history_opens_whole),
        cmocka_unit_test(a_capture_replays),
        cmocka_unit_test(the_model_files_become_the_users_own),
        CALLS("lists", "_with_released_models"),
        CALLS("models", "_with_released_models"),
        CALLS("snapshots", "_with_released_models"),
        CALLS("captures", "_with_released_models"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
