check_PROGRAMS += tests/cli/commands_test
THREADED_TESTS += tests/cli/commands_test
check_PROGRAMS += tests/cli/usage_test
