tests_libsupport_a_SOURCES += tests/engine/rig.c tests/engine/rig.h

EXTRA_DIST += tests/engine/codes.ini

check_PROGRAMS += tests/engine/binary_units_test
check_PROGRAMS += tests/engine/benq_test
check_PROGRAMS += tests/engine/errors_test
check_PROGRAMS += tests/engine/fallback_test
check_PROGRAMS += tests/engine/pacing_test
check_PROGRAMS += tests/engine/property_test
check_PROGRAMS += tests/engine/queue_rules_test
check_PROGRAMS += tests/engine/queue_test
check_PROGRAMS += tests/engine/silence_test
check_PROGRAMS += tests/engine/sony_test
check_PROGRAMS += tests/engine/step_test
check_PROGRAMS += tests/engine/unasked_test
check_PROGRAMS += tests/engine/unlisted_test
check_PROGRAMS += tests/engine/wire_test
check_PROGRAMS += tests/engine/write_test
