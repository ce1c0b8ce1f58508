check_PROGRAMS += tests/session/feed_test
check_PROGRAMS += tests/session/tap_login_test
