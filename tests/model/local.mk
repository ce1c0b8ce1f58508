tests_libsupport_a_SOURCES += tests/model/manual.c tests/model/manual.h
tests_libsupport_a_SOURCES += tests/model/models.c tests/model/models.h
EXTRA_DIST += tests/model/acme.ini
EXTRA_DIST += tests/model/starred.ini

check_PROGRAMS += tests/model/depends_test
check_PROGRAMS += tests/model/frame_parts_test
check_PROGRAMS += tests/model/raw_risk_test
check_PROGRAMS += tests/model/suggest_test
check_PROGRAMS += tests/model/mitsubishi_test
check_PROGRAMS += tests/model/pjlink_test
check_PROGRAMS += tests/model/reply_test
check_PROGRAMS += tests/model/request_test
check_PROGRAMS += tests/model/round_trip_test
check_PROGRAMS += tests/model/sanyo_test
check_PROGRAMS += tests/model/secret_test
check_PROGRAMS += tests/model/tilde_test
check_PROGRAMS += tests/model/catalog_test
