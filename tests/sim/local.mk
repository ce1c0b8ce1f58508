check_PROGRAMS += tests/sim/cable_test
check_PROGRAMS += tests/sim/projector_test
check_PROGRAMS += tests/sim/server_test

THREADED_TESTS += tests/sim/server_test
