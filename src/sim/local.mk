libcore_a_SOURCES += \
	src/sim/announcer.c src/sim/announcer.h \
	src/sim/cable.c src/sim/cable.h \
	src/sim/faults.c src/sim/faults.h \
	src/sim/power_cycle.c src/sim/power_cycle.h \
	src/sim/projector.c src/sim/projector.h \
	src/sim/send_queue.c src/sim/send_queue.h \
	src/sim/server.c src/sim/server.h \
	src/sim/start_values.c src/sim/start_values.h \
	src/sim/state.c src/sim/state.h \
	src/sim/unlisted_values.c src/sim/unlisted_values.h \
	src/sim/value_store.c src/sim/value_store.h
