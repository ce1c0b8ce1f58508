projcon_SOURCES += src/cli/completion.c src/cli/completion.h
projcon_SOURCES += src/cli/echo.c src/cli/echo.h
projcon_SOURCES += src/cli/help.c src/cli/help.h
projcon_SOURCES += src/cli/interrupt.c src/cli/interrupt.h
projcon_SOURCES += src/cli/main.c
projcon_SOURCES += src/cli/terminal.c src/cli/terminal.h
