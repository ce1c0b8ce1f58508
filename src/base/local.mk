libcore_a_SOURCES += \
	src/base/alloc.c src/base/alloc.h \
	src/base/arena.c src/base/arena.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/clock.c src/base/clock.h \
	src/base/csv_text.c src/base/csv_text.h \
	src/base/descriptors.c src/base/descriptors.h \
	src/base/error.c src/base/error.h \
	src/base/escape.c src/base/escape.h \
	src/base/fatal.c src/base/fatal.h \
	src/base/inifile.c src/base/inifile.h \
	src/base/line_settings.c src/base/line_settings.h \
	src/base/mailbox.c src/base/mailbox.h \
	src/base/notation/list.c \
	src/base/notation/notation.h \
	src/base/notation/parts.h \
	src/base/notation/read.c \
	src/base/notation/text.c \
	src/base/notation/write.c \
	src/base/paths.c src/base/paths.h \
	src/base/platform.h \
	src/base/platform/events.c \
	src/base/platform/memory.c \
	src/base/platform/processes.c \
	src/base/platform/serial_devices.c \
	src/base/platform/system_files.c src/base/platform/system_files.h \
	src/base/platform/tcp.c \
	src/base/span.c src/base/span.h \
	src/base/text.c src/base/text.h \
	src/base/textfile.c src/base/textfile.h \
	src/base/utf8.c src/base/utf8.h \
	src/base/wakeup.c src/base/wakeup.h
