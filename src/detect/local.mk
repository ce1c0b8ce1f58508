libcore_a_SOURCES += \
	src/detect/candidates.c src/detect/candidates.h \
	src/detect/confirm.c src/detect/confirm.h \
	src/detect/host.c \
	src/detect/probe_link.c src/detect/probe_link.h \
	src/detect/rates.c \
	src/detect/search.c src/detect/search.h \
	src/detect/sweep.c src/detect/sweep.h
