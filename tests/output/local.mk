check_PROGRAMS += tests/output/result_test
