check_PROGRAMS += tests/base/inifile_test
check_PROGRAMS += tests/base/text_test
check_PROGRAMS += tests/base/layers_test
check_PROGRAMS += tests/base/notation_test
