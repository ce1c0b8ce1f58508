check_PROGRAMS += tests/protocol/tracker_test
