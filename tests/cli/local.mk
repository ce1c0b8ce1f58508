check_PROGRAMS += tests/cli/binary_test
check_PROGRAMS += tests/cli/cancel_test
check_PROGRAMS += tests/cli/capture_test
check_PROGRAMS += tests/cli/diagnosis_test
check_PROGRAMS += tests/cli/interrupt_test
check_PROGRAMS += tests/cli/limits_test
check_PROGRAMS += tests/cli/link_test
check_PROGRAMS += tests/cli/manual_page_test
check_PROGRAMS += tests/cli/model_file_test
check_PROGRAMS += tests/cli/network_test
check_PROGRAMS += tests/cli/optoma_test
check_PROGRAMS += tests/cli/panasonic_test
check_PROGRAMS += tests/cli/parity_test
check_PROGRAMS += tests/cli/pjlink_test
check_PROGRAMS += tests/cli/timing_test
check_PROGRAMS += tests/cli/usage_test

THREADED_TESTS += tests/cli/capture_test
THREADED_TESTS += tests/cli/link_test
THREADED_TESTS += tests/cli/network_test
THREADED_TESTS += tests/cli/pjlink_test

EXTRA_DIST += tests/cli/pjlink_client.js
