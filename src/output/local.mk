libcore_a_SOURCES += \
	src/output/explain_bytes.c src/output/explain_bytes.h \
	src/output/html.c src/output/html.h \
	src/output/json.c src/output/json.h \
	src/output/link_advice.c src/output/link_advice.h \
	src/output/outcome_text.c src/output/outcome_text.h \
	src/output/picture_text.c src/output/picture_text.h \
	src/output/reason_text.c src/output/reason_text.h \
	src/output/record_printer.c src/output/record_printer.h \
	src/output/report_page.c src/output/report_page.h \
	src/output/report_style.c \
	src/output/request_formats.c src/output/request_formats.h \
	src/output/request_mistakes.c src/output/request_mistakes.h \
	src/output/result.c src/output/result.h \
	src/output/site_page.c src/output/site_page.h \
	src/output/site_result.c src/output/site_result.h \
	src/output/site_row.c src/output/site_row.h \
	src/output/status_text.c src/output/status_text.h \
	src/output/table.c src/output/table.h \
	src/output/text_origin.c src/output/text_origin.h \
	src/output/trace_layout.c src/output/trace_layout.h \
	src/output/trace_text.c src/output/trace_text.h \
	src/output/traffic_summary.c src/output/traffic_summary.h
