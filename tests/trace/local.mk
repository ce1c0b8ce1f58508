check_PROGRAMS += tests/trace/watcher_test
check_PROGRAMS += tests/trace/capture_test
EXTRA_DIST += tests/trace/version-1.cap
check_PROGRAMS += tests/trace/login_filter_test
