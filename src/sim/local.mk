libcore_a_SOURCES += \
	src/sim/cable.c src/sim/cable.h \
	src/sim/faults.c src/sim/faults.h \
	src/sim/outbox.c src/sim/outbox.h \
	src/sim/power_cycle.c src/sim/power_cycle.h \
	src/sim/projector.c src/sim/projector.h \
	src/sim/server.c src/sim/server.h \
	src/sim/start_values.c src/sim/start_values.h \
	src/sim/store.c src/sim/store.h \
	src/sim/unit.c src/sim/unit.h
