check_PROGRAMS += tests/link/address_test
check_PROGRAMS += tests/link/listener_test
check_PROGRAMS += tests/link/login_client_test
check_PROGRAMS += tests/link/login_program_test
check_PROGRAMS += tests/link/login_server_test
check_PROGRAMS += tests/link/ser2net_test
check_PROGRAMS += tests/link/serial_test
check_PROGRAMS += tests/link/tcp_test
check_PROGRAMS += tests/link/telnet_test
check_PROGRAMS += tests/link/usb_test
check_PROGRAMS += tests/link/wipe_test

THREADED_TESTS += tests/link/tcp_test

tests_link_tcp_test_LDFLAGS = -Wl,--wrap=getaddrinfo
tests_link_usb_test_SOURCES = tests/link/usb_test.c tests/link/usb_shim.c tests/link/usb_shim.h
tests_link_usb_test_LDADD = $(LDADD) -ldl
tests_link_wipe_test_LDFLAGS = -Wl,--wrap=free
