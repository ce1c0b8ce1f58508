#include "link/serial/adapter.h"

#include <stdlib.h>
#include <string.h>

/* Which of its adapter's ports this is. */
static const char *channel(const struct port *port)
{
    return port->usb_place + strcspn(port->usb_place, ":");
}

/* These are the parts that a stable name is made of. Comparing them, and not the name, also works
 * before the system has made the name, and when two adapters would both have it. */
static bool look_alike(const struct port *a, const struct port *b)
{
    return strcmp(a->usb_id, b->usb_id) == 0 && strcmp(a->serial_number, b->serial_number) == 0 &&
           strcmp(a->description, b->description) == 0 && strcmp(channel(a), channel(b)) == 0;
}

static bool same_place(const struct port *a, const struct port *b)
{
    return strcmp(a->usb_place, b->usb_place) == 0;
}

static bool is_adapter(const struct adapter *adapter, const struct port *port)
{
    return look_alike(&adapter->port, port) &&
           (!adapter->has_twin || same_place(&adapter->port, port));
}

void adapter_learn(struct adapter *adapter, const char *path)
{
    struct port port;
    if (!ports_describe(&port, path) || !port.usb_id[0])
        return;
    adapter->port = port;
    adapter_note_twins(adapter);
}

bool adapter_is_known(const struct adapter *adapter)
{
    return adapter->port.usb_id[0] != '\0';
}

void adapter_note_twins(struct adapter *adapter)
{
    if (!adapter_is_known(adapter))
        return;
    size_t count = 0;
    struct port *ports = ports_list(&count);
    for (size_t i = 0; i < count; i++) {
        if (look_alike(&adapter->port, &ports[i]) && !same_place(&adapter->port, &ports[i]))
            adapter->has_twin = true;
    }
    free(ports);
}

bool adapter_is_at(const struct adapter *adapter, const char *path)
{
    struct port port;
    return ports_describe(&port, path) && is_adapter(adapter, &port);
}

bool adapter_find(const struct adapter *adapter, struct port *found)
{
    size_t count = 0;
    size_t matches = 0;
    struct port *ports = ports_list(&count);
    for (size_t i = 0; i < count; i++) {
        if (is_adapter(adapter, &ports[i])) {
            *found = ports[i];
            matches++;
        }
    }
    free(ports);
    return matches == 1;
}
