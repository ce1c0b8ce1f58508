projcon_SOURCES += \
	src/ui/console/commands.c src/ui/console/commands.h \
	src/ui/console/complete.c src/ui/console/complete.h \
	src/ui/console/console.c src/ui/console/console.h \
	src/ui/console/console_draw.c \
	src/ui/console/editor.c src/ui/console/editor.h \
	src/ui/console/favourites.c src/ui/console/favourites.h \
	src/ui/console/favourites_pane.c src/ui/console/favourites_pane.h \
	src/ui/console/hold_back.c src/ui/console/hold_back.h \
	src/ui/console/line_commands.c src/ui/console/line_commands.h \
	src/ui/console/line_dialogs.c src/ui/console/line_dialogs.h \
	src/ui/console/mask_input.c src/ui/console/mask_input.h \
	src/ui/panes/button_layout.c src/ui/panes/button_layout.h \
	src/ui/panes/buttons.c src/ui/panes/buttons.h \
	src/ui/panes/bytes_page.c \
	src/ui/panes/keypad.c \
	src/ui/panes/link_chart.c src/ui/panes/link_chart.h \
	src/ui/panes/pane.c src/ui/panes/pane.h \
	src/ui/panes/settings.c src/ui/panes/settings.h \
	src/ui/panes/settings_draw.c \
	src/ui/panes/status.c src/ui/panes/status.h \
	src/ui/projector/message_expiry.c src/ui/projector/message_expiry.h \
	src/ui/projector/orders.c src/ui/projector/orders.h \
	src/ui/projector/projector.h \
	src/ui/projector/repeat.c src/ui/projector/repeat.h \
	src/ui/projector/round_trips.c src/ui/projector/round_trips.h \
	src/ui/projector/undo.c src/ui/projector/undo.h \
	src/ui/shell/action.c src/ui/shell/action.h \
	src/ui/shell/alert.c src/ui/shell/alert.h \
	src/ui/shell/bindings.c src/ui/shell/bindings.h \
	src/ui/shell/connect.c src/ui/shell/connect.h \
	src/ui/shell/dialog.c src/ui/shell/dialog.h \
	src/ui/shell/dialog_draw.c \
	src/ui/shell/exit_report.c src/ui/shell/exit_report.h \
	src/ui/shell/file_list.c src/ui/shell/file_list.h \
	src/ui/shell/header.c \
	src/ui/shell/input.c src/ui/shell/input.h \
	src/ui/shell/job_thread.c src/ui/shell/job_thread.h \
	src/ui/shell/menu.c src/ui/shell/menu.h \
	src/ui/shell/mouse.c src/ui/shell/mouse.h \
	src/ui/shell/quit.c src/ui/shell/quit.h \
	src/ui/shell/report_form.c src/ui/shell/report_form.h \
	src/ui/shell/save_profile.c src/ui/shell/save_profile.h \
	src/ui/shell/screen.c src/ui/shell/screen.h \
	src/ui/shell/services.c src/ui/shell/services.h \
	src/ui/shell/shell.h \
	src/ui/shell/visit.c src/ui/shell/visit.h \
	src/ui/site/site_screen.c src/ui/site/site_screen.h \
	src/ui/site/live_table.c src/ui/site/live_table.h \
	src/ui/site/site_draw.c \
	src/ui/term/draw.c src/ui/term/draw.h \
	src/ui/term/field.c src/ui/term/field.h \
	src/ui/term/keys.c src/ui/term/keys.h \
	src/ui/term/theme.c src/ui/term/theme.h \
	src/ui/term/tty.c src/ui/term/tty.h \
	src/ui/trace/detail.c \
	src/ui/trace/list.c src/ui/trace/list.h \
	src/ui/trace/scrollback.c src/ui/trace/scrollback.h \
	src/ui/trace/trace.c src/ui/trace/trace.h \
	src/ui/trace/trace_draw.c \
	src/ui/ui.c src/ui/ui.h \
	src/ui/view/adapter_offer.c src/ui/view/adapter_offer.h \
	src/ui/view/feed_reader.c src/ui/view/feed_reader.h \
	src/ui/view/password_prompt.c src/ui/view/password_prompt.h \
	src/ui/view/recording.c src/ui/view/recording.h \
	src/ui/view/view.c src/ui/view/view.h
