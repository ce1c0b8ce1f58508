#include "fuzz/targets.h"

#include <unistd.h>

#include "base/paths.h"
#include "support/program.h"
#include "support/testing.h"

const struct fuzz_target targets[] = {
    {"framer", fuzz_framer, false},
    {"tracker", fuzz_tracker, false},
    {"engine", fuzz_engine, false},
    {"model", fuzz_model, true},
    {"ini", fuzz_ini, true},
    {"sheet", fuzz_sheet, true},
    {"snapshot", fuzz_snapshot, true},
    {"capture", fuzz_capture, true},
    {"capture-line", fuzz_capture_line, false},
    {"pasted", fuzz_pasted, false},
    {"typed", fuzz_typed, false},
    {"telnet", fuzz_telnet, false},
    {"login", fuzz_login, false},
    {NULL, NULL, false},
};

void targets_prepare(void)
{
    const char *models = scratch_path("config/projcon/models");
    struct error error;
    program_isolate();
    assert_true(paths_make_parents(models, &error));
    assert_int_equal(symlink(TOP_SRCDIR "/data/models", models), 0);
}
