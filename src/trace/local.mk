libcore_a_SOURCES += \
	src/trace/bystander.c src/trace/bystander.h \
	src/trace/capture.c src/trace/capture.h \
	src/trace/capture_file.c src/trace/capture_file.h \
	src/trace/capture_line.c src/trace/capture_line.h \
	src/trace/capture_reader.c src/trace/capture_reader.h \
	src/trace/capture_words.c src/trace/capture_words.h \
	src/trace/layout.c src/trace/layout.h \
	src/trace/learn.c src/trace/learn.h \
	src/trace/masker.c src/trace/masker.h \
	src/trace/memo.c src/trace/memo.h \
	src/trace/owed.c src/trace/owed.h \
	src/trace/panel.c src/trace/panel.h \
	src/trace/record.c src/trace/record.h \
	src/trace/secret_search.c src/trace/secret_search.h \
	src/trace/state.c src/trace/state.h \
	src/trace/watch.h \
	src/trace/watch_parity.c \
	src/trace/watch_reply.c \
	src/trace/watch_request.c \
	src/trace/watch_silence.c \
	src/trace/watcher.c src/trace/watcher.h
