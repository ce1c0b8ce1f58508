check_PROGRAMS += tests/cli/commands_test
check_PROGRAMS += tests/cli/decode_test
check_PROGRAMS += tests/cli/detect_test
check_PROGRAMS += tests/cli/link_test
check_PROGRAMS += tests/cli/manual_page_test
check_PROGRAMS += tests/cli/network_test
check_PROGRAMS += tests/cli/parity_test
check_PROGRAMS += tests/cli/pjlink_test
check_PROGRAMS += tests/cli/report_test
check_PROGRAMS += tests/cli/snapshot_test
check_PROGRAMS += tests/cli/tap_test
check_PROGRAMS += tests/cli/usage_test

THREADED_TESTS += tests/cli/commands_test
THREADED_TESTS += tests/cli/detect_test
THREADED_TESTS += tests/cli/link_test
THREADED_TESTS += tests/cli/network_test
THREADED_TESTS += tests/cli/pjlink_test
THREADED_TESTS += tests/cli/report_test
THREADED_TESTS += tests/cli/snapshot_test
THREADED_TESTS += tests/cli/tap_test

EXTRA_DIST += tests/cli/pjlink_client.js
dist_check_SCRIPTS += tests/cli/completion_test.sh
