libcore_a_SOURCES += \
	src/frame/delimited.c src/frame/delimited.h \
	src/frame/frame.c src/frame/frame.h \
	src/frame/framer.c src/frame/framer.h \
	src/frame/framing.c src/frame/framing.h
