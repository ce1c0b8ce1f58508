check_PROGRAMS += tests/detect/detect_test
THREADED_TESTS += tests/detect/detect_test
