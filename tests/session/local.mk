check_PROGRAMS += tests/session/feed_test
check_PROGRAMS += tests/session/tap_login_test
check_PROGRAMS += tests/session/wipe_test

tests_session_wipe_test_LDFLAGS = -Wl,--wrap=free,--wrap=xcalloc
