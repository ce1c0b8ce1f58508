check_PROGRAMS += tests/ui/console_test
check_PROGRAMS += tests/ui/keypad_test
check_PROGRAMS += tests/ui/parts_test
check_PROGRAMS += tests/ui/scrollback_test
check_PROGRAMS += tests/ui/secrecy_test
check_PROGRAMS += tests/ui/settings_test
check_PROGRAMS += tests/ui/setup_test
check_PROGRAMS += tests/ui/status_test
check_PROGRAMS += tests/ui/terminal_test
check_PROGRAMS += tests/ui/trace_test

THREADED_TESTS += tests/ui/console_test
THREADED_TESTS += tests/ui/keypad_test
THREADED_TESTS += tests/ui/settings_test
THREADED_TESTS += tests/ui/setup_test
THREADED_TESTS += tests/ui/status_test
THREADED_TESTS += tests/ui/terminal_test
THREADED_TESTS += tests/ui/trace_test

tests_libsupport_a_SOURCES += tests/support/screen.c tests/support/screen.h
tests_ui_scrollback_test_SOURCES = tests/ui/scrollback_test.c src/ui/trace/scrollback.c
tests_ui_secrecy_test_SOURCES = tests/ui/secrecy_test.c src/ui/console/secrecy.c
