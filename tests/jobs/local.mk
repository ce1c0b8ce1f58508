check_PROGRAMS += tests/jobs/snapshot_file_test
EXTRA_DIST += tests/jobs/snapshot-format-1.ini
check_PROGRAMS += tests/jobs/replay_test
