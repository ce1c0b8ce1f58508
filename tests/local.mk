check_PROGRAMS =
check_LIBRARIES =
dist_check_SCRIPTS =
TESTS = $(check_PROGRAMS) $(dist_check_SCRIPTS)
# Those that run threads, their own or the program's: CI runs them under ThreadSanitizer too.
THREADED_TESTS =

LOG_DRIVER = $(SHELL) $(top_srcdir)/tests/support/driver
EXTRA_DIST += bootstrap tests/support/driver

# Targets without flags of their own are tests: the source has the strict ones.
AM_CPPFLAGS += -I$(srcdir)/tests -DTOP_SRCDIR='"$(abs_top_srcdir)"' \
	-DTOP_BUILDDIR='"$(abs_top_builddir)"' $(CMOCKA_CFLAGS)
LDADD = tests/libsupport.a libcore.a $(CORE_LIBS) $(CMOCKA_LIBS)

include tests/bench/local.mk
include tests/usb/local.mk

if HAVE_CMOCKA
check_LIBRARIES += tests/libsupport.a
tests_libsupport_a_SOURCES = tests/support/testing.c tests/support/testing.h
tests_libsupport_a_SOURCES += tests/support/link_probe.c tests/support/link_probe.h
tests_libsupport_a_SOURCES += tests/support/mock.c tests/support/mock.h
tests_libsupport_a_SOURCES += tests/support/peers.c tests/support/peers.h
tests_libsupport_a_SOURCES += tests/support/program.c tests/support/program.h
tests_libsupport_a_SOURCES += tests/support/ser2net.c tests/support/ser2net.h
tests_libsupport_a_SOURCES += tests/support/seat.c tests/support/seat.h
tests_libsupport_a_SOURCES += tests/support/shipped.c tests/support/shipped.h
tests_libsupport_a_SOURCES += tests/support/stand_in.c tests/support/stand_in.h
check_PROGRAMS += tests/support/driver_test

include tests/base/local.mk
include tests/frame/local.mk
include tests/model/local.mk
include tests/link/local.mk
include tests/protocol/local.mk
include tests/engine/local.mk
include tests/output/local.mk
include tests/capture/local.mk
include tests/sim/local.mk
include tests/session/local.mk
include tests/detect/local.mk
include tests/commands/local.mk
include tests/ui/local.mk
include tests/cli/local.mk
include tests/release/local.mk
include tests/fuzz/local.mk
else
check-local fuzz:
	@echo "The tests need cmocka: install it and run configure again." >&2; exit 1
endif
