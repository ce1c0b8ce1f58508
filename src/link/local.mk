libcore_a_SOURCES += \
	src/link/adapter.c src/link/adapter.h \
	src/link/address.c src/link/address.h \
	src/link/dial.c src/link/dial.h \
	src/link/driver.h \
	src/link/events.c src/link/events.h \
	src/link/link.c src/link/link.h \
	src/link/locks.c src/link/locks.h \
	src/link/login/client.c src/link/login/client.h \
	src/link/login/filter.c src/link/login/filter.h \
	src/link/login/md5_challenge.c src/link/login/md5_challenge.h \
	src/link/login/mitsubishi.c \
	src/link/login/pjlink.c \
	src/link/login/prompt.c \
	src/link/login/scheme.c src/link/login/scheme.h \
	src/link/login/server.c src/link/login/server.h \
	src/link/lookup.c src/link/lookup.h \
	src/link/parity.c src/link/parity.h \
	src/link/peer_stream.c src/link/peer_stream.h \
	src/link/ports.c src/link/ports.h \
	src/link/pty_listener.c \
	src/link/received.c src/link/received.h \
	src/link/serial.c src/link/serial.h \
	src/link/serial_link.c \
	src/link/socket.c src/link/socket.h \
	src/link/stream.c src/link/stream.h \
	src/link/tcp_link.c \
	src/link/tcp_listener.c \
	src/link/telnet.c src/link/telnet.h \
	src/link/terminal.c src/link/terminal.h
