check_PROGRAMS += tests/frame/framer_test
check_PROGRAMS += tests/frame/binary_test
