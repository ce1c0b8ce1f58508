check_PROGRAMS += tests/frame/framer_test
