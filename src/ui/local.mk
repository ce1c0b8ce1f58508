projcon_SOURCES += \
	src/ui/adapter_offer.c src/ui/adapter_offer.h \
	src/ui/alert.c src/ui/alert.h \
	src/ui/app.h \
	src/ui/bindings.c src/ui/bindings.h \
	src/ui/cause.c src/ui/cause.h \
	src/ui/console/commands.c src/ui/console/commands.h \
	src/ui/console/complete.c src/ui/console/complete.h \
	src/ui/console/console.c src/ui/console/console.h \
	src/ui/console/console_draw.c \
	src/ui/console/editor.c src/ui/console/editor.h \
	src/ui/console/mask_input.c src/ui/console/mask_input.h \
	src/ui/dialog.c src/ui/dialog.h \
	src/ui/feed_reader.c src/ui/feed_reader.h \
	src/ui/header.c src/ui/header.h \
	src/ui/input.c src/ui/input.h \
	src/ui/orders.c src/ui/orders.h \
	src/ui/panes/buttons.c src/ui/panes/buttons.h \
	src/ui/panes/bytes.c src/ui/panes/bytes.h \
	src/ui/panes/keypad.c src/ui/panes/keypad.h \
	src/ui/panes/settings.c src/ui/panes/settings.h \
	src/ui/panes/settings_draw.c \
	src/ui/panes/status.c src/ui/panes/status.h \
	src/ui/quit.c src/ui/quit.h \
	src/ui/recording.c src/ui/recording.h \
	src/ui/restore.c src/ui/restore.h \
	src/ui/screen.c src/ui/screen.h \
	src/ui/setup.c src/ui/setup.h \
	src/ui/term/draw.c src/ui/term/draw.h \
	src/ui/term/field.c src/ui/term/field.h \
	src/ui/term/keys.c src/ui/term/keys.h \
	src/ui/term/theme.c src/ui/term/theme.h \
	src/ui/term/tty.c src/ui/term/tty.h \
	src/ui/trace/detail.c src/ui/trace/detail.h \
	src/ui/trace/list.c src/ui/trace/list.h \
	src/ui/trace/scrollback.c src/ui/trace/scrollback.h \
	src/ui/trace/view.c src/ui/trace/view.h \
	src/ui/trace/view_draw.c \
	src/ui/ui.c src/ui/ui.h \
	src/ui/undo.c src/ui/undo.h \
	src/ui/worker.c src/ui/worker.h
