projcon_SOURCES += \
	src/cli/help.c src/cli/help.h \
	src/cli/interrupt.c src/cli/interrupt.h \
	src/cli/main.c \
	src/cli/password_echo.c src/cli/password_echo.h \
	src/cli/terminal.c src/cli/terminal.h
