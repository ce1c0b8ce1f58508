check_PROGRAMS += tests/release/release_test

EXTRA_DIST += tests/release/README.md tests/release/1.0
