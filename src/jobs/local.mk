libcore_a_SOURCES += \
	src/jobs/assignment.c src/jobs/assignment.h \
	src/jobs/commission/apply.c src/jobs/commission/apply.h \
	src/jobs/commission/apply_write.c \
	src/jobs/commission/changes.c src/jobs/commission/changes.h \
	src/jobs/commission/desk.c src/jobs/commission/desk.h \
	src/jobs/commission/diff.c \
	src/jobs/commission/except.c src/jobs/commission/except.h \
	src/jobs/commission/html.c src/jobs/commission/html.h \
	src/jobs/commission/report.c src/jobs/commission/report.h \
	src/jobs/commission/report_facts.c \
	src/jobs/commission/report_inputs.c \
	src/jobs/commission/report_page.c \
	src/jobs/commission/settings.c src/jobs/commission/settings.h \
	src/jobs/commission/snapshot.c \
	src/jobs/commission/snapshot_file.h \
	src/jobs/commission/snapshot_fit.c \
	src/jobs/commission/snapshot_read.c \
	src/jobs/commission/snapshot_write.c \
	src/jobs/commission/survey.c src/jobs/commission/survey.h \
	src/jobs/commission/undo.c src/jobs/commission/undo.h \
	src/jobs/connection.c src/jobs/connection.h \
	src/jobs/debug/bytes.c \
	src/jobs/debug/capture_models.c src/jobs/debug/capture_models.h \
	src/jobs/debug/decode.c src/jobs/debug/decode.h \
	src/jobs/debug/decode_bytes.c \
	src/jobs/debug/explain.c src/jobs/debug/explain.h \
	src/jobs/debug/playback.c src/jobs/debug/playback.h \
	src/jobs/debug/recipe.c src/jobs/debug/recipe.h \
	src/jobs/debug/record_printer.c src/jobs/debug/record_printer.h \
	src/jobs/debug/replay.c src/jobs/debug/replay.h \
	src/jobs/debug/summary.c src/jobs/debug/summary.h \
	src/jobs/debug/tap.c src/jobs/debug/tap.h \
	src/jobs/debug/tap_plain.c \
	src/jobs/detect/detect.c src/jobs/detect/detect.h \
	src/jobs/detect/host.c \
	src/jobs/detect/lineup.c src/jobs/detect/lineup.h \
	src/jobs/detect/proof.c src/jobs/detect/proof.h \
	src/jobs/detect/rates.c \
	src/jobs/detect/search.c src/jobs/detect/search.h \
	src/jobs/detect/sweep.c src/jobs/detect/sweep.h \
	src/jobs/detect/trial.c src/jobs/detect/trial.h \
	src/jobs/detect/verdict.c src/jobs/detect/verdict.h \
	src/jobs/failed_writes.c src/jobs/failed_writes.h \
	src/jobs/get.c \
	src/jobs/job.c src/jobs/job.h \
	src/jobs/json.c src/jobs/json.h \
	src/jobs/listing.c \
	src/jobs/offer.c src/jobs/offer.h \
	src/jobs/options.c src/jobs/options.h \
	src/jobs/profile.c src/jobs/profile.h \
	src/jobs/selection.c src/jobs/selection.h \
	src/jobs/send.c \
	src/jobs/simulate.c \
	src/jobs/status.c src/jobs/status.h \
	src/jobs/table.c src/jobs/table.h \
	src/jobs/target.h \
	src/jobs/verb_list.h \
	src/jobs/verbs.c src/jobs/verbs.h \
	src/jobs/write.c
