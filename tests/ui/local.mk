check_PROGRAMS += tests/ui/binary_test
check_PROGRAMS += tests/ui/console_test
check_PROGRAMS += tests/ui/favourites_test
check_PROGRAMS += tests/ui/keypad_test
check_PROGRAMS += tests/ui/layers_test
check_PROGRAMS += tests/ui/line_test
check_PROGRAMS += tests/ui/scrollback_test
check_PROGRAMS += tests/ui/mask_input_test
check_PROGRAMS += tests/ui/menu_test
check_PROGRAMS += tests/ui/connect_test
check_PROGRAMS += tests/ui/profiles_test
check_PROGRAMS += tests/ui/quit_test
check_PROGRAMS += tests/ui/settings_test
check_PROGRAMS += tests/ui/setup_test
check_PROGRAMS += tests/ui/site_test
check_PROGRAMS += tests/ui/status_test
check_PROGRAMS += tests/ui/adapter_offer_test
check_PROGRAMS += tests/ui/terminal_test
check_PROGRAMS += tests/ui/trace_test
check_PROGRAMS += tests/ui/undo_test
check_PROGRAMS += tests/ui/unsupported_test

THREADED_TESTS += tests/ui/console_test
THREADED_TESTS += tests/ui/favourites_test
THREADED_TESTS += tests/ui/keypad_test
THREADED_TESTS += tests/ui/menu_test
THREADED_TESTS += tests/ui/connect_test
THREADED_TESTS += tests/ui/line_test
THREADED_TESTS += tests/ui/profiles_test
THREADED_TESTS += tests/ui/quit_test
THREADED_TESTS += tests/ui/settings_test
THREADED_TESTS += tests/ui/setup_test
THREADED_TESTS += tests/ui/site_test
THREADED_TESTS += tests/ui/status_test
THREADED_TESTS += tests/ui/adapter_offer_test
THREADED_TESTS += tests/ui/terminal_test
THREADED_TESTS += tests/ui/trace_test
THREADED_TESTS += tests/ui/undo_test

tests_libsupport_a_SOURCES += tests/support/screen.c tests/support/screen.h
tests_ui_scrollback_test_SOURCES = tests/ui/scrollback_test.c src/ui/trace/scrollback.c
tests_ui_mask_input_test_SOURCES = tests/ui/mask_input_test.c src/ui/console/mask_input.c

# The program's own objects, with a list of adapters that a test can change. It stands beside
# the program to find the same models.
EXTRA_PROGRAMS += projcon_with_adapters
CLEANFILES += projcon_with_adapters
projcon_with_adapters_SOURCES = tests/ui/listed_adapters.c
projcon_with_adapters_LDFLAGS = -Wl,--wrap=ports_list,--wrap=ports_describe,--wrap=ports_advice
projcon_with_adapters_LDFLAGS += -Wl,--wrap=platform_set_baud
projcon_with_adapters_LDADD = $(projcon_OBJECTS) $(projcon_LDADD)
projcon_with_adapters_DEPENDENCIES = $(projcon_OBJECTS) libcore.a
EXTRA_tests_ui_adapter_offer_test_DEPENDENCIES = projcon_with_adapters
EXTRA_tests_ui_line_test_DEPENDENCIES = projcon_with_adapters
