# `make check` builds the benchmark, so that it cannot rot, and only `make bench` runs it.
EXTRA_PROGRAMS += projcon-bench
check_SCRIPTS = projcon-bench$(EXEEXT)
CLEANFILES += projcon-bench$(EXEEXT)
projcon_bench_LDADD = libcore.a $(CORE_LIBS)
projcon_bench_SOURCES = tests/bench/main.c tests/bench/figures.h
projcon_bench_SOURCES += tests/bench/bare.c tests/bench/bare.h
projcon_bench_SOURCES += tests/bench/child.c tests/bench/child.h
projcon_bench_SOURCES += tests/bench/harness.c tests/bench/harness.h
projcon_bench_SOURCES += tests/bench/report.c tests/bench/report.h
projcon_bench_SOURCES += tests/bench/station.c tests/bench/station.h
projcon_bench_SOURCES += tests/bench/wire.c tests/bench/wire.h
projcon_bench_SOURCES += tests/bench/figure_decode.c
projcon_bench_SOURCES += tests/bench/figure_idle.c
projcon_bench_SOURCES += tests/bench/figure_key.c
projcon_bench_SOURCES += tests/bench/figure_memory.c
projcon_bench_SOURCES += tests/bench/figure_network.c
projcon_bench_SOURCES += tests/bench/figure_site.c
projcon_bench_SOURCES += tests/bench/figure_snapshot.c
projcon_bench_SOURCES += tests/bench/figure_start.c
projcon_bench_SOURCES += tests/bench/figure_status.c
projcon_bench_SOURCES += tests/bench/figure_tap.c

# FIGURES names the ones to measure, as in `make bench FIGURES='key tap'`.
bench: projcon$(EXEEXT) projcon-bench$(EXEEXT)
	@echo "Built with $(CC) $(CFLAGS)"
	@./projcon-bench$(EXEEXT) $(FIGURES)
