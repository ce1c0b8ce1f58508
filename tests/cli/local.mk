check_PROGRAMS += tests/cli/commands_test
THREADED_TESTS += tests/cli/commands_test
check_PROGRAMS += tests/cli/usage_test
check_PROGRAMS += tests/cli/snapshot_test
THREADED_TESTS += tests/cli/snapshot_test
check_PROGRAMS += tests/cli/report_test
THREADED_TESTS += tests/cli/report_test
