/* ports: lists the serial ports. */
#include <stdlib.h>

#include "commands/subcommand_list.h"
#include "link/serial/ports.h"
#include "output/json.h"

static enum status run_ports(struct job *job)
{
    size_t count = 0;
    struct port *ports = ports_list(&count);
    json_t *array = json_array();
    struct table table = {0};
    for (const struct port *port = ports; port < ports + count; port++) {
        json_array_append_new(array, json_pack("{s:s, s:o, s:o, s:o, s:o}", "path", port->path,
                                               "description", json_of_text(port->description),
                                               "stable-path", json_of_text(port->stable_path),
                                               "serial-number", json_of_text(port->serial_number),
                                               "usb-id", json_of_text(port->usb_id)));
        TABLE_ADD(&table, port->path, port->usb_id, port->description);
        if (*port->stable_path)
            TABLE_ADD(&table, "", "", port->stable_path);
    }
    free(ports);
    result_add_table(job->result, &table);
    result_set_document(job->result, array);
    const char *advice = ports_advice();
    if (advice)
        job_warn(job, "%s", advice);
    else if (count == 0)
        job_warn(job, "no serial ports found; is the adapter plugged in?");
    return STATUS_DONE;
}

const struct subcommand subcommand_ports = {
    .name = "ports",
    .usage = "",
    .summary = "list the serial ports",
    .run = run_ports,
};
