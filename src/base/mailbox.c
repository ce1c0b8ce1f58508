#include "base/mailbox.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/wakeup.h"

struct mailbox_entry {
    struct mailbox_entry *next;
    unsigned char message[];
};

struct mailbox {
    size_t message_size;
    size_t capacity;
    struct wakeup wakeup;

    pthread_mutex_t lock;
    pthread_cond_t has_room;
    struct mailbox_entry *first;
    struct mailbox_entry **end;
    size_t count;
};

struct mailbox *mailbox_new(size_t message_size, size_t capacity)
{
    struct mailbox *mailbox = xcalloc(1, sizeof *mailbox);
    mailbox->message_size = message_size;
    mailbox->capacity = capacity;
    mailbox->end = &mailbox->first;
    wakeup_open(&mailbox->wakeup);
    pthread_mutex_init(&mailbox->lock, NULL);
    pthread_cond_init(&mailbox->has_room, NULL);
    return mailbox;
}

static void drop_first(struct mailbox *mailbox)
{
    struct mailbox_entry *entry = mailbox->first;
    mailbox->first = entry->next;
    if (--mailbox->count == 0)
        mailbox->end = &mailbox->first;
    memory_wipe(entry->message, mailbox->message_size);
    free(entry);
}

void mailbox_free(struct mailbox *mailbox)
{
    while (mailbox->first)
        drop_first(mailbox);
    wakeup_close(&mailbox->wakeup);
    pthread_cond_destroy(&mailbox->has_room);
    pthread_mutex_destroy(&mailbox->lock);
    free(mailbox);
}

void mailbox_post(struct mailbox *mailbox, const void *message)
{
    struct mailbox_entry *entry = xcalloc(1, sizeof *entry + mailbox->message_size);
    memcpy(entry->message, message, mailbox->message_size);
    pthread_mutex_lock(&mailbox->lock);
    while (mailbox->count == mailbox->capacity)
        pthread_cond_wait(&mailbox->has_room, &mailbox->lock);
    *mailbox->end = entry;
    mailbox->end = &entry->next;
    mailbox->count++;
    pthread_mutex_unlock(&mailbox->lock);
    mailbox_wake(mailbox);
}

void mailbox_wake(const struct mailbox *mailbox)
{
    wakeup_signal(&mailbox->wakeup);
}

int mailbox_descriptor(const struct mailbox *mailbox)
{
    return mailbox->wakeup.read_fd;
}

bool mailbox_take(struct mailbox *mailbox, void *message)
{
    pthread_mutex_lock(&mailbox->lock);
    bool has_message = mailbox->first != NULL;
    if (has_message) {
        memcpy(message, mailbox->first->message, mailbox->message_size);
        drop_first(mailbox);
        pthread_cond_signal(&mailbox->has_room);
    } else {
        /* Under the lock, so that the signal of a later post is not lost. */
        wakeup_drain(&mailbox->wakeup);
    }
    pthread_mutex_unlock(&mailbox->lock);
    return has_message;
}
