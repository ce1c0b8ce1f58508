libcore_a_SOURCES += \
	src/protocol/echo.c src/protocol/echo.h \
	src/protocol/evidence.c src/protocol/evidence.h \
	src/protocol/masker.c src/protocol/masker.h \
	src/protocol/mistake.c src/protocol/mistake.h \
	src/protocol/observation.h \
	src/protocol/peer_behaviour.c src/protocol/peer_behaviour.h \
	src/protocol/presumed.c src/protocol/presumed.h \
	src/protocol/record.c src/protocol/record.h \
	src/protocol/reply_fit.c src/protocol/reply_fit.h \
	src/protocol/state.c src/protocol/state.h \
	src/protocol/state_update.c src/protocol/state_update.h \
	src/protocol/track_decode.c \
	src/protocol/track_evidence.c \
	src/protocol/track_lines.c \
	src/protocol/track_reply.c \
	src/protocol/track_request.c \
	src/protocol/track_silence.c \
	src/protocol/tracker.c src/protocol/tracker.h \
	src/protocol/tracker_internal.h \
	src/protocol/unanswered.c src/protocol/unanswered.h \
	src/protocol/unsupported.c src/protocol/unsupported.h
