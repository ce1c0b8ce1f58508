check_PROGRAMS += tests/capture/capture_test
check_PROGRAMS += tests/capture/replay_test
EXTRA_DIST += tests/capture/version-1.cap
