libcore_a_SOURCES += \
	src/link/address.c src/link/address.h \
	src/link/driver.h \
	src/link/events.c src/link/events.h \
	src/link/link.c src/link/link.h \
	src/link/login/challenge.c src/link/login/challenge.h \
	src/link/login/client.c src/link/login/client.h \
	src/link/login/epson.c \
	src/link/login/filter.c src/link/login/filter.h \
	src/link/login/hitachi.c \
	src/link/login/mitsubishi.c \
	src/link/login/opening.c \
	src/link/login/packets.c src/link/login/packets.h \
	src/link/login/panasonic.c \
	src/link/login/pjlink.c \
	src/link/login/prompt.c \
	src/link/login/scheme.c src/link/login/scheme.h \
	src/link/login/server.c src/link/login/server.h \
	src/link/login/sony.c \
	src/link/network/dial.c src/link/network/dial.h \
	src/link/network/lookup.c src/link/network/lookup.h \
	src/link/network/peer_stream.c src/link/network/peer_stream.h \
	src/link/network/socket.c src/link/network/socket.h \
	src/link/network/tcp_link.c \
	src/link/network/tcp_listener.c \
	src/link/network/telnet.c src/link/network/telnet.h \
	src/link/received.c src/link/received.h \
	src/link/serial/adapter.c src/link/serial/adapter.h \
	src/link/serial/locks.c src/link/serial/locks.h \
	src/link/serial/modem_lines.c src/link/serial/modem_lines.h \
	src/link/serial/parity.c src/link/serial/parity.h \
	src/link/serial/ports.c src/link/serial/ports.h \
	src/link/serial/pty_listener.c \
	src/link/serial/serial.c src/link/serial/serial.h \
	src/link/serial/serial_link.c \
	src/link/serial/termios_setup.c src/link/serial/termios_setup.h \
	src/link/stream.c src/link/stream.h
