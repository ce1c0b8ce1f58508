libcore_a_SOURCES += \
	src/commands/apply.c \
	src/commands/assignment.c src/commands/assignment.h \
	src/commands/bytes.c \
	src/commands/capabilities.c src/commands/capabilities.h \
	src/commands/commissioning/apply.h \
	src/commands/commissioning/apply_write.c \
	src/commands/commissioning/changes.c src/commands/commissioning/changes.h \
	src/commands/commissioning/except.c src/commands/commissioning/except.h \
	src/commands/commissioning/prompts.c src/commands/commissioning/prompts.h \
	src/commands/commissioning/read_settings.c src/commands/commissioning/read_settings.h \
	src/commands/commissioning/report.h \
	src/commands/commissioning/report_facts.c \
	src/commands/commissioning/report_inputs.c \
	src/commands/commissioning/setting_values.c src/commands/commissioning/setting_values.h \
	src/commands/commissioning/snapshot_file.h \
	src/commands/commissioning/snapshot_fit.c \
	src/commands/commissioning/snapshot_read.c \
	src/commands/commissioning/snapshot_write.c \
	src/commands/commissioning/undo.c src/commands/commissioning/undo.h \
	src/commands/completion.c src/commands/completion.h \
	src/commands/decode.c src/commands/decode.h \
	src/commands/decode_bytes.c \
	src/commands/detect.c src/commands/detect.h \
	src/commands/detect_result.c src/commands/detect_result.h \
	src/commands/diff.c \
	src/commands/failed_writes.c src/commands/failed_writes.h \
	src/commands/get.c \
	src/commands/job.c src/commands/job.h \
	src/commands/lists.c \
	src/commands/options.c src/commands/options.h \
	src/commands/profile.c src/commands/profile.h \
	src/commands/replay.c \
	src/commands/report.c \
	src/commands/selection.c src/commands/selection.h \
	src/commands/send.c \
	src/commands/set_and_press.c \
	src/commands/sim.c \
	src/commands/snapshot.c \
	src/commands/status.c src/commands/status.h \
	src/commands/subcommand.c src/commands/subcommand.h \
	src/commands/subcommand_list.h \
	src/commands/tap.c src/commands/tap.h
