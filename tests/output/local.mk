check_PROGRAMS += tests/output/result_test
check_PROGRAMS += tests/output/trace_layout_test
