/* Holds the source to its layers, which doc/architecture.md lists. */
#include "support/testing.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/buffer.h"
#include "base/paths.h"
#include "base/text.h"

#define SOURCE TOP_SRCDIR "/src/"

static const char *const layers[] = {"base/",   "frame/",    "model/",   "link/", "protocol/",
                                     "engine/", "output/",   "capture/", "sim/",  "session/",
                                     "detect/", "commands/", "ui/",      "cli/"};
static size_t includes_seen;

static size_t layer_of(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(layers); i++) {
        if (strncmp(path, layers[i], strlen(layers[i])) == 0)
            return i;
    }
    fail_msg("%.40s is in no layer", path);
    return 0;
}

static int check_file(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    static const char include[] = "#include \"";
    (void)status;
    (void)walk;
    if (type != FTW_F ||
        (!span_ends(span_of(path), span_of(".c")) && !span_ends(span_of(path), span_of(".h"))))
        return 0;
    size_t own = layer_of(path + strlen(SOURCE));
    const char *text = file_text(path);
    for (const char *at = strstr(text, include); at;
         at = strstr(at + 1, include), includes_seen++) {
        if (layer_of(at + strlen(include)) > own)
            fail_msg("%s includes a later layer: %.50s", path, at);
    }
    if (own != layer_of("ui/") && (strstr(text, "curses.h>") || strstr(text, "<readline/")))
        fail_msg("%s uses the screen's libraries", path);
    return 0;
}

static void layers_point_one_way(void **state)
{
    (void)state;
    assert_int_equal(nftw(SOURCE, check_file, 8, 0), 0);
    assert_true(includes_seen > 100);
}

static struct buffer tags_seen;

static int check_tags(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)walk;
    bool is_source = type == FTW_F && (span_ends(span_of(path), span_of(".c")) ||
                                       span_ends(span_of(path), span_of(".h")));
    for (const char *at = is_source ? file_text(path) : NULL; at; at = strchr(at + 1, '\n')) {
        char kind[8];
        char tag[64];
        char brace = 0;
        char line[128];
        text_copy(line, sizeof line, at);
        if (sscanf(line, " %7[a-z] %63[a-z_] %c", kind, tag, &brace) != 3 || brace != '{' ||
            (strcmp(kind, "struct") != 0 && strcmp(kind, "enum") != 0) || at[1] == '\n')
            continue;
        text_format(line, sizeof line, " %s,", tag);
        if (strstr(buffer_text(&tags_seen), line))
            fail_msg("%s defines the tag '%s' a second time", path, tag);
        buffer_add_text(&tags_seen, line);
    }
    return 0;
}

static void each_tag_means_one_thing(void **state)
{
    (void)state;
    assert_int_equal(nftw(SOURCE, check_tags, 8, 0), 0);
    assert_contains(buffer_text(&tags_seen), " framing_kind,");
    buffer_free(&tags_seen);
}

static void the_architecture_page_names_files_that_exist(void **state)
{
    (void)state;
    size_t count = 0;
    const char *page = file_text(TOP_SRCDIR "/doc/architecture.md");
    for (const char *at = strchr(page, '`'); at; at = strchr(at + 1, '`')) {
        char name[128];
        char path[PATH_MAX];
        text_format(name, sizeof name, "%.*s", (int)strcspn(at + 1, "`"), at + 1);
        for (size_t i = 0; i < COUNT_OF(layers); i++) {
            if (!span_starts(span_of(name), span_of(layers[i]), false) || strstr(name, "NAME"))
                continue;
            text_format(path, sizeof path, SOURCE "%s", name);
            if (!paths_exists(path))
                fail_msg("there is no %s", path);
            count++;
        }
    }
    assert_true(count > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_point_one_way),
        cmocka_unit_test(each_tag_means_one_thing),
        cmocka_unit_test(the_architecture_page_names_files_that_exist),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
