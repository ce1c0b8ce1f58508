check_PROGRAMS += tests/trace/watcher_test
