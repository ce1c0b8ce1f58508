projcon_SOURCES += \
	src/cli/echo.c src/cli/echo.h \
	src/cli/help.c src/cli/help.h \
	src/cli/interrupt.c src/cli/interrupt.h \
	src/cli/main.c \
	src/cli/terminal.c src/cli/terminal.h
