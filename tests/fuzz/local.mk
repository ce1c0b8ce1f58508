fuzz_target_sources = \
	tests/fuzz/checks.c tests/fuzz/checks.h \
	tests/fuzz/draw.c tests/fuzz/draw.h \
	tests/fuzz/files.c \
	tests/fuzz/framer.c \
	tests/fuzz/model.c \
	tests/fuzz/network.c \
	tests/fuzz/targets.c tests/fuzz/targets.h \
	tests/fuzz/traffic.c tests/fuzz/traffic.h \
	tests/fuzz/typed.c

check_PROGRAMS += tests/fuzz/finds_test
tests_fuzz_finds_test_SOURCES = tests/fuzz/finds_test.c $(fuzz_target_sources)

# Flags of its own give it objects of its own, which clang builds beside the usual ones.
EXTRA_PROGRAMS += projcon-fuzzer
projcon_fuzzer_SOURCES = tests/fuzz/libfuzzer.c $(fuzz_target_sources) \
	$(libcore_a_SOURCES) $(tests_libsupport_a_SOURCES)
projcon_fuzzer_CFLAGS = $(AM_CFLAGS) $(FUZZ_SANITIZERS)
projcon_fuzzer_LDADD = $(CORE_LIBS) $(CMOCKA_LIBS)
CLEANFILES += projcon-fuzzer
EXTRA_DIST += tests/fuzz/run

# make fuzz FUZZ_SECONDS=300 FUZZ_TARGETS='model capture'
FUZZ_CC = clang
FUZZ_SECONDS = 60
FUZZ_TARGETS =
FUZZ_SANITIZERS = -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all

fuzz: projcon$(EXEEXT)
	@echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' | \
	$(FUZZ_CC) $(FUZZ_SANITIZERS) -x c -o /dev/null - 2>/dev/null || { \
	echo "make fuzz needs clang with libFuzzer, and '$(FUZZ_CC)' is not that. Debian's" \
	"packages are clang and libclang-rt-dev; FUZZ_CC names another compiler." >&2; exit 1; }
	$(AM_V_at)$(MAKE) $(AM_MAKEFLAGS) CC='$(FUZZ_CC)' CFLAGS='-O1 -g' projcon-fuzzer$(EXEEXT)
	$(AM_V_at)$(srcdir)/tests/fuzz/run '$(abs_srcdir)' $(FUZZ_SECONDS) $(FUZZ_TARGETS)
