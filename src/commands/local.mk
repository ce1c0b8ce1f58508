libcore_a_SOURCES += \
	src/commands/apply.c \
	src/commands/audit.c \
	src/commands/bytes.c \
	src/commands/commissioning/apply_run.c src/commands/commissioning/apply_run.h \
	src/commands/commissioning/arguments.c src/commands/commissioning/arguments.h \
	src/commands/commissioning/audit_findings.c src/commands/commissioning/audit_findings.h \
	src/commands/commissioning/except.c \
	src/commands/commissioning/readout.c src/commands/commissioning/readout.h \
	src/commands/commissioning/report_facts.c src/commands/commissioning/report_facts.h \
	src/commands/commissioning/report_inputs.c \
	src/commands/commissioning/setting_values.c src/commands/commissioning/setting_values.h \
	src/commands/commissioning/snapshot_file.h \
	src/commands/commissioning/snapshot_fit.c \
	src/commands/commissioning/snapshot_read.c \
	src/commands/commissioning/snapshot_write.c \
	src/commands/commissioning/undo_command.c src/commands/commissioning/undo_command.h \
	src/commands/commissioning/undo_file.c src/commands/commissioning/undo_file.h \
	src/commands/common/assignment.c src/commands/common/assignment.h \
	src/commands/common/capabilities.c src/commands/common/capabilities.h \
	src/commands/common/completion.c src/commands/common/completion.h \
	src/commands/common/completion_console.c \
	src/commands/common/completion_shell.c \
	src/commands/common/exit_status.c src/commands/common/exit_status.h \
	src/commands/common/failed_writes.c src/commands/common/failed_writes.h \
	src/commands/common/job.c src/commands/common/job.h \
	src/commands/common/job_messages.c \
	src/commands/common/job_needs.c \
	src/commands/common/job_orders.c \
	src/commands/common/job_user.h \
	src/commands/common/options.c src/commands/common/options.h \
	src/commands/common/profile.c src/commands/common/profile.h \
	src/commands/common/selection.c src/commands/common/selection.h \
	src/commands/common/subcommand.c src/commands/common/subcommand.h \
	src/commands/common/words.c src/commands/common/words.h \
	src/commands/common/write_list.c src/commands/common/write_list.h \
	src/commands/controls.c \
	src/commands/decode.c \
	src/commands/decode_bytes.c src/commands/decode_bytes.h \
	src/commands/detect.c src/commands/detect.h \
	src/commands/detect_result.c src/commands/detect_result.h \
	src/commands/diff.c \
	src/commands/get.c \
	src/commands/models.c \
	src/commands/ports.c \
	src/commands/press.c \
	src/commands/profiles.c \
	src/commands/replay.c \
	src/commands/report.c \
	src/commands/send.c \
	src/commands/set.c \
	src/commands/sim.c \
	src/commands/site/runner.c src/commands/site/runner.h \
	src/commands/site/sheet.c src/commands/site/sheet.h \
	src/commands/site/site.c src/commands/site/site.h \
	src/commands/site/site_answer.c \
	src/commands/site/site_command.c src/commands/site/site_command.h \
	src/commands/site/site_command_internal.h \
	src/commands/site/site_prepare.c \
	src/commands/site/site_run.c \
	src/commands/site/unit_job.c src/commands/site/unit_job.h \
	src/commands/snapshot.c \
	src/commands/status.c \
	src/commands/status_reads.c src/commands/status_reads.h \
	src/commands/subcommand_list.h \
	src/commands/tap.c src/commands/tap.h
