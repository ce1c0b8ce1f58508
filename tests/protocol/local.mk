check_PROGRAMS += tests/protocol/charge_test
check_PROGRAMS += tests/protocol/mistake_test
check_PROGRAMS += tests/protocol/reply_fit_test
check_PROGRAMS += tests/protocol/tracker_test
