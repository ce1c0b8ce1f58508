libcore_a_SOURCES += \
	src/trace/capture.c src/trace/capture.h \
	src/trace/layout.c src/trace/layout.h \
	src/trace/learn.c src/trace/learn.h \
	src/trace/masker.c src/trace/masker.h \
	src/trace/owed.c src/trace/owed.h \
	src/trace/panel.c src/trace/panel.h \
	src/trace/record.c src/trace/record.h \
	src/trace/state.c src/trace/state.h \
	src/trace/watch.h \
	src/trace/watch_reply.c \
	src/trace/watch_request.c \
	src/trace/watcher.c src/trace/watcher.h
libcore_a_SOURCES += src/trace/capture_line.c src/trace/capture_line.h
libcore_a_SOURCES += src/trace/capture_reader.c src/trace/capture_reader.h
libcore_a_SOURCES += src/trace/capture_words.c src/trace/capture_words.h
libcore_a_SOURCES += src/trace/memo.c src/trace/memo.h
