/* Holds the source to its layers, which doc/architecture.md lists. */
#include "support/testing.h"

#include <ftw.h>
#include <string.h>

#include "base/alloc.h"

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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_point_one_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
