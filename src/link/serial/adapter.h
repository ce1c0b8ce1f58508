/* Recognises one USB adapter, whatever name it comes back under. Start with {0}. */
#pragma once

#include "link/serial/ports.h"

struct adapter {
    struct port port;
    bool has_twin; /* another one looks the same, so only its USB socket tells it apart */
};

/* Remembers the adapter at `path`, if that is one. */
void adapter_learn(struct adapter *adapter, const char *path);
bool adapter_is_known(const struct adapter *adapter);
/* Call it when the adapter is unplugged, so that an identical one is not taken for it. */
void adapter_note_twins(struct adapter *adapter);
bool adapter_is_at(const struct adapter *adapter, const char *path);
/* False while it is not plugged in. */
bool adapter_find(const struct adapter *adapter, struct port *found);
