libcore_a_SOURCES += \
	src/frame/binary.c src/frame/binary.h \
	src/frame/checksum.c src/frame/checksum.h \
	src/frame/delimited.c src/frame/delimited.h \
	src/frame/frame.c src/frame/frame.h \
	src/frame/framer.c src/frame/framer.h \
	src/frame/framing.c src/frame/framing.h \
	src/frame/integer.c src/frame/integer.h \
	src/frame/layout.c src/frame/layout.h
