libcore_a_SOURCES += \
	src/sim/cable.c src/sim/cable.h \
	src/sim/cycle.c src/sim/cycle.h \
	src/sim/faults.c src/sim/faults.h \
	src/sim/outbox.c src/sim/outbox.h \
	src/sim/projector.c src/sim/projector.h \
	src/sim/server.c src/sim/server.h \
	src/sim/start.c src/sim/start.h \
	src/sim/store.c src/sim/store.h \
	src/sim/unit.c src/sim/unit.h
