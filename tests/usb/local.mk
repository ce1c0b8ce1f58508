# `make check` builds hold_port, so that it cannot rot, and only the targets below run it.
EXTRA_PROGRAMS += tests/usb/hold_port
check_SCRIPTS += tests/usb/hold_port$(EXEEXT)
CLEANFILES += tests/usb/hold_port$(EXEEXT)
tests_usb_hold_port_LDADD =
EXTRA_DIST += tests/usb/bench.py tests/usb/cases.py tests/usb/image.py tests/usb/machine.py
EXTRA_DIST += tests/usb/run.py tests/usb/debian.sh tests/usb/download tests/usb/init

# CASES names releases and cases, as in `make check-usb CASES='trixie detect console'`.
check-usb check-valgrind: all tests/usb/hold_port$(EXEEXT)
	@rm -rf usb/$@
	@$(MAKE) $(AM_MAKEFLAGS) -s install DESTDIR='$(abs_builddir)/usb/$@' >/dev/null
	@python3 -B -u $(srcdir)/tests/usb/run.py --root usb/$@ --program '$(bindir)/projcon' \
		$$(test $@ = check-usb || echo --valgrind) $(CASES)

distclean-local:
	rm -rf usb
