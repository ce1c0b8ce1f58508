libcore_a_SOURCES += \
	src/engine/engine.c src/engine/engine.h \
	src/engine/fetch.c src/engine/fetch.h \
	src/engine/gate.c src/engine/gate.h \
	src/engine/knowledge.c src/engine/knowledge.h \
	src/engine/order.c src/engine/order.h \
	src/engine/pacing.c src/engine/pacing.h \
	src/engine/poller.c src/engine/poller.h \
	src/engine/queue_rules.c src/engine/queue_rules.h \
	src/engine/sync.c src/engine/sync.h \
	src/engine/task.c src/engine/task.h \
	src/engine/task_internal.h \
	src/engine/task_read.c \
	src/engine/task_write_fail.c \
	src/engine/task_write_prepare.c \
	src/engine/task_write_step.c \
	src/engine/task_write_verify.c
