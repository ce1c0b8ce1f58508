libcore_a_SOURCES += \
	src/model/binary_number.c src/model/binary_number.h \
	src/model/binary_pattern.c src/model/binary_pattern.h \
	src/model/binary_value.c src/model/binary_value.h \
	src/model/catalog.c src/model/catalog.h \
	src/model/command.h \
	src/model/condition.c src/model/condition.h \
	src/model/control.c src/model/control.h \
	src/model/depends.c src/model/depends.h \
	src/model/frame_parts.c src/model/frame_parts.h \
	src/model/load/binary.h \
	src/model/load/binary_frames.c \
	src/model/load/binary_syntax.c \
	src/model/load/binary_values.c \
	src/model/json_code.c src/model/json_code.h \
	src/model/load/commands.c \
	src/model/load/controls.c \
	src/model/load/derived.c \
	src/model/load/link.c \
	src/model/load/load.c src/model/load/load.h \
	src/model/load/loader.c src/model/load/loader.h \
	src/model/load/other_codes.c \
	src/model/load/reader.c src/model/load/reader.h \
	src/model/load/sim_rules.c \
	src/model/load/status.c \
	src/model/load/steps.h \
	src/model/load/syntax.h \
	src/model/load/syntax_condition.c \
	src/model/load/syntax_effect.c \
	src/model/load/syntax_pattern.c \
	src/model/load/unit_ids.c \
	src/model/load/values.c \
	src/model/load/warnings.c \
	src/model/login_kind.h \
	src/model/model.c src/model/model.h \
	src/model/other_codes.c src/model/other_codes.h \
	src/model/overrides.c src/model/overrides.h \
	src/model/pattern.c src/model/pattern.h \
	src/model/power.c src/model/power.h \
	src/model/range.c src/model/range.h \
	src/model/raw_risk.c src/model/raw_risk.h \
	src/model/reply.c src/model/reply.h \
	src/model/request.c src/model/request.h \
	src/model/role.c src/model/role.h \
	src/model/secret.h \
	src/model/secret/echo.c \
	src/model/secret/in_request.c \
	src/model/secret/in_words.c \
	src/model/secret/resemblance.c src/model/secret/resemblance.h \
	src/model/shared.c src/model/shared.h \
	src/model/suggest.c src/model/suggest.h \
	src/model/unit_errors.c src/model/unit_errors.h \
	src/model/unit_id.c src/model/unit_id.h \
	src/model/value.c src/model/value.h \
	src/model/value_code.c src/model/value_code.h
