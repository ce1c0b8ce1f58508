check_PROGRAMS += tests/sim/projector_test
