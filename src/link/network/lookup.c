#include "link/network/lookup.h"

#include <netdb.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

void lookup_now(struct endpoints *endpoints, const struct address *address, int flags)
{
    const struct addrinfo hints = {.ai_flags = flags | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *list = NULL;
    char port[8];
    text_format(port, sizeof port, "%u", address->port);
    *endpoints = (struct endpoints){.status = getaddrinfo(address->name, port, &hints, &list)};
    if (endpoints->status != 0)
        return;
    for (const struct addrinfo *info = list; info && endpoints->count < COUNT_OF(endpoints->items);
         info = info->ai_next) {
        struct endpoint *endpoint = &endpoints->items[endpoints->count++];
        memcpy(&endpoint->address, info->ai_addr, info->ai_addrlen);
        endpoint->size = info->ai_addrlen;
    }
    freeaddrinfo(list);
}

static void *look_up(void *context)
{
    struct lookup *lookup = context;
    lookup_now(&lookup->endpoints, &lookup->address, 0);
    atomic_store(&lookup->answered, true);
    wakeup_signal(&lookup->wakeup);
    lookup_release(lookup);
    return NULL;
}

struct lookup *lookup_start(const struct address *address)
{
    struct lookup *lookup = xcalloc(1, sizeof *lookup);
    lookup->address = *address;
    wakeup_open(&lookup->wakeup);
    atomic_init(&lookup->owners, 2);
    pthread_detach(thread_start(look_up, lookup));
    return lookup;
}

void lookup_release(struct lookup *lookup)
{
    if (atomic_fetch_sub(&lookup->owners, 1) > 1)
        return;
    wakeup_close(&lookup->wakeup);
    free(lookup);
}
