check_PROGRAMS += tests/detect/detect_test
THREADED_TESTS += tests/detect/detect_test
EXTRA_tests_detect_detect_test_DEPENDENCIES = projcon_with_adapters
