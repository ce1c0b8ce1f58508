tests_libsupport_a_SOURCES += tests/model/models.c tests/model/models.h
EXTRA_DIST += tests/model/acme.ini
