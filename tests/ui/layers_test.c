/* The order of the folders in src/ui, which keeps a pane from reaching the whole program. */
#include "support/testing.h"

#include <glob.h>
#include <string.h>

static void assert_no_includes(const char *pattern, const char *const *folders)
{
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *text = file_text(found.gl_pathv[i]);
        for (const char *const *folder = folders; *folder; folder++) {
            for (const char *at = strstr(text, *folder); at; at = strstr(at + 1, *folder)) {
                if (!span_starts(span_of(at), span_of("\"ui/shell/services.h\""), false))
                    fail_msg("%s includes %.40s", found.gl_pathv[i], at);
            }
        }
    }
    globfree(&found);
}

#define SOURCES(folder) TOP_SRCDIR "/src/ui/" folder "/*.[ch]"

static void panes_and_views_see_only_the_shells_services(void **state)
{
    (void)state;
    const char *const above_panes[] = {"\"ui/shell/", "\"ui/view/", "\"ui/console/", NULL};
    assert_no_includes(SOURCES("projector"), above_panes);
    assert_no_includes(SOURCES("panes"), above_panes);
    assert_no_includes(SOURCES("trace"), above_panes);
    assert_no_includes(SOURCES("view"), (const char *const[]){"\"ui/shell/", NULL});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(panes_and_views_see_only_the_shells_services),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
