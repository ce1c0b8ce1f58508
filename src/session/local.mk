libcore_a_SOURCES += \
	src/session/connection.c src/session/connection.h \
	src/session/feed.c src/session/feed.h \
	src/session/greeting.c src/session/greeting.h \
	src/session/session.c src/session/session.h \
	src/session/tap.c src/session/tap.h \
	src/session/tap_login.c src/session/tap_login.h \
	src/session/target.h
