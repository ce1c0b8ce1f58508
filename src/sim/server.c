#include "sim/server.h"

#include <stdlib.h>

#include "base/wakeup.h"
#include "sim/cable.h"
#include "sim/faults.h"

struct sim_server {
    struct cable *cable;
    struct link *link;
    struct address address;
    unsigned baud;
    unsigned untouched_baud; /* what a peer that sets no speed has */
    struct wakeup stop;
    pthread_t thread;
};

bool sim_options_check(const struct sim_options *options, const struct model *model,
                       struct error *error)
{
    struct cable *cable = cable_new(model, options, 0, error);
    bool ok = cable != NULL;
    cable_free(cable);
    return ok;
}

static bool has_wrong_baud(const struct sim_server *server)
{
    unsigned baud = link_peer_baud(server->link);
    return baud != 0 && baud != server->baud && baud != server->untouched_baud;
}

static void on_event(void *context, const struct link_event *event)
{
    struct sim_server *server = context;
    if (event->kind == LINK_UP)
        cable_connect(server->cable, event->time);
    else if (event->kind == LINK_CLOSED || event->kind == LINK_DOWN)
        cable_disconnect(server->cable);
    else if (event->kind == LINK_SETUP_SENT)
        cable_restart_idle_clock(server->cable, event->time);
    else if (event->kind == LINK_DATA && has_wrong_baud(server))
        cable_garble(server->cable, event->bytes, event->time);
    else if (event->kind == LINK_DATA)
        cable_receive(server->cable, event->bytes, event->time);
}

/* False when it is time to stop. */
static bool sleep_until_needed(const struct sim_server *server)
{
    struct pollfd descriptors[1 + LINK_MAX_DESCRIPTORS] = {{server->stop.read_fd, POLLIN, 0}};
    size_t count = 1 + link_descriptors(server->link, descriptors + 1);
    usec deadline = usec_min(link_deadline(server->link), cable_deadline(server->cable));
    poll(descriptors, count, clock_poll_timeout(deadline));
    return descriptors[0].revents == 0;
}

static void *serve(void *context)
{
    struct sim_server *server = context;
    while (sleep_until_needed(server)) {
        link_service(server->link, on_event, server);
        LOCAL_BUFFER(due);
        bool stays = cable_send(server->cable, clock_now(), &due);
        if (due.size > 0)
            link_write(server->link, buffer_span(&due));
        if (!stays)
            link_redial(server->link);
    }
    return NULL;
}

struct sim_server *sim_server_start(const struct model *model, const struct sim_options *options,
                                    struct error *error)
{
    struct cable *cable = cable_new(model, options, clock_now(), error);
    struct link_config config = options->link;
    config.digests = faults_digests(options);
    struct link *link = cable ? link_listen(&config, error) : NULL;
    memory_wipe(&config, sizeof config);
    if (!link) {
        cable_free(cable);
        return NULL;
    }
    struct sim_server *server = xcalloc(1, sizeof *server);
    *server = (struct sim_server){
        .cable = cable,
        .link = link,
        .address = *link_address(link),
        .baud = options->link.line.baud,
        .untouched_baud = link_peer_baud(link),
    };
    wakeup_open(&server->stop);
    server->thread = thread_start(serve, server);
    return server;
}

const struct address *sim_server_address(const struct sim_server *server)
{
    return &server->address;
}

void sim_server_stop(struct sim_server *server)
{
    if (!server)
        return;
    wakeup_signal(&server->stop);
    pthread_join(server->thread, NULL);
    link_close(server->link);
    cable_free(server->cable);
    wakeup_close(&server->stop);
    free(server);
}
