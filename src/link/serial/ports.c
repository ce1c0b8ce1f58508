#include "link/serial/ports.h"

#include <libserialport.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/platform.h"
#include "base/text.h"

struct port_list {
    struct port *ports;
    size_t count;
};

/* A USB device chooses its own texts, so they are escaped. */
static void describe_usb(struct port *port, const struct sp_port *known)
{
    int vendor = 0;
    int product = 0;
    if (sp_get_port_usb_vid_pid(known, &vendor, &product) != SP_OK)
        return;
    text_format(port->usb_id, sizeof port->usb_id, "%04x:%04x", (unsigned)vendor,
                (unsigned)product);
    escape_copy(port->serial_number, sizeof port->serial_number, sp_get_port_usb_serial(known));
    LOCAL_TEXT(place) = platform_usb_place(port->path);
    escape_copy(port->usb_place, sizeof port->usb_place, place);

    const char *maker = sp_get_port_usb_manufacturer(known);
    const char *name = sp_get_port_usb_product(known);
    LOCAL_BUFFER(description);
    if (maker && !(name && span_starts(span_of(name), span_of(maker), true)))
        buffer_add_text(&description, maker);
    buffer_add_item(&description, " ", name ? name : "USB serial adapter");
    escape_copy(port->description, sizeof port->description, buffer_text(&description));
}

bool ports_describe(struct port *port, const char *path)
{
    char device[PATH_MAX];
    struct sp_port *known = NULL;
    *port = (struct port){0};
    if (!realpath(path, device) || sp_get_port_by_name(device, &known) != SP_OK)
        return false;
    escape_copy(port->path, sizeof port->path, device);
    LOCAL_TEXT(stable) = platform_stable_path(device);
    escape_copy(port->stable_path, sizeof port->stable_path, stable);
    if (sp_get_port_transport(known) == SP_TRANSPORT_USB)
        describe_usb(port, known);
    else
        text_copy(port->description, sizeof port->description,
                  sp_get_port_transport(known) == SP_TRANSPORT_BLUETOOTH ? "Bluetooth serial port"
                                                                         : "Built-in serial port");
    sp_free_port(known);
    return true;
}

static void add_port(void *context, const char *path)
{
    struct port_list *list = context;
    list->ports = xreallocarray(list->ports, list->count + 1, sizeof *list->ports);
    if (ports_describe(&list->ports[list->count], path))
        list->count++;
}

/* ttyUSB2 comes before ttyUSB10. */
static int compare_ports(const void *left, const void *right)
{
    const struct port *a = left;
    const struct port *b = right;
    int order = (b->usb_id[0] != '\0') - (a->usb_id[0] != '\0');
    if (order == 0)
        order = (int)strlen(a->path) - (int)strlen(b->path);
    return order ? order : strcmp(a->path, b->path);
}

struct port *ports_list(size_t *count)
{
    struct port_list list = {xcalloc(1, sizeof *list.ports), 0};
    struct sp_port **known = NULL;
    /* On Linux sp_list_ports() opens built-in ports to see if they exist, which pulses DTR. */
    if (!platform_each_serial_device(add_port, &list) && sp_list_ports(&known) == SP_OK) {
        for (size_t i = 0; known[i]; i++)
            add_port(&list, sp_get_port_name(known[i]));
        sp_free_port_list(known);
    }
    qsort(list.ports, list.count, sizeof *list.ports, compare_ports);
    *count = list.count;
    return list.ports;
}

const char *ports_advice(void)
{
    static const char *const ch340_ids[] = {"1a86:7523", "1a86:7522", "1a86:5523"};
    for (size_t i = 0; i < COUNT_OF(ch340_ids); i++) {
        if (platform_usb_lacks_port(ch340_ids[i]))
            return "a CH340 adapter is plugged in but has no port: brltty may have taken it for a "
                   "braille display. If you use none, remove the package brltty and plug the "
                   "adapter in again";
    }
    return NULL;
}
