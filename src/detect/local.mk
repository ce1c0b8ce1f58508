libcore_a_SOURCES += \
	src/detect/candidates.c src/detect/candidates.h \
	src/detect/detector.c src/detect/detector.h \
	src/detect/network_host.c \
	src/detect/probe_link.c src/detect/probe_link.h \
	src/detect/probe_listener.c src/detect/probe_listener.h \
	src/detect/probe_round.c src/detect/probe_round.h \
	src/detect/serial_port.c \
	src/detect/tcp_port.c src/detect/tcp_port.h
