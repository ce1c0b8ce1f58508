AM_CPPFLAGS = -include config.h -I$(srcdir)/src -DPKGDATADIR='"$(pkgdatadir)"' $(CORE_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -Wall -Wextra
ARFLAGS = cr

EXTRA_DIST =
EXTRA_PROGRAMS =
CLEANFILES =
.PHONY: bench check-usb check-valgrind deb fuzz

# Every layer below the screen, for the program and the tests to share.
noinst_LIBRARIES = libcore.a
libcore_a_SOURCES =
libcore_a_CFLAGS = $(AM_CFLAGS) $(STRICT_CFLAGS)

bin_PROGRAMS = projcon
projcon_SOURCES =
projcon_CPPFLAGS = $(AM_CPPFLAGS) $(SCREEN_CFLAGS)
projcon_CFLAGS = $(AM_CFLAGS) $(STRICT_CFLAGS)
projcon_LDADD = libcore.a $(CORE_LIBS) $(SCREEN_LIBS)

include src/base/local.mk
include src/frame/local.mk
include src/model/local.mk
include src/link/local.mk
include src/protocol/local.mk
include src/engine/local.mk
include src/output/local.mk
include src/capture/local.mk
include src/sim/local.mk
include src/session/local.mk
include src/detect/local.mk
include src/commands/local.mk
include src/ui/local.mk
include src/cli/local.mk
include data/local.mk
include doc/local.mk
include tests/local.mk
