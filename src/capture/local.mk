libcore_a_SOURCES += \
	src/capture/format.c src/capture/format.h \
	src/capture/models.c src/capture/models.h \
	src/capture/parse.c src/capture/parse.h \
	src/capture/playback.c src/capture/playback.h \
	src/capture/reader.c src/capture/reader.h \
	src/capture/replay.c src/capture/replay.h \
	src/capture/serial_mask.c src/capture/serial_mask.h \
	src/capture/writer.c src/capture/writer.h
