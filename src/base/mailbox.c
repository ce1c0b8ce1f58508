#include "base/mailbox.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/wakeup.h"

struct mailbox {
    size_t message_size;
    size_t capacity;
    struct wakeup wakeup;

    pthread_mutex_t lock;
    pthread_cond_t has_room;
    struct buffer messages; /* side by side, oldest first */
};

struct mailbox *mailbox_new(size_t message_size, size_t capacity)
{
    struct mailbox *mailbox = xcalloc(1, sizeof *mailbox);
    mailbox->message_size = message_size;
    mailbox->capacity = capacity;
    wakeup_open(&mailbox->wakeup);
    pthread_mutex_init(&mailbox->lock, NULL);
    pthread_cond_init(&mailbox->has_room, NULL);
    return mailbox;
}

void mailbox_free(struct mailbox *mailbox)
{
    buffer_wipe(&mailbox->messages);
    wakeup_close(&mailbox->wakeup);
    pthread_cond_destroy(&mailbox->has_room);
    pthread_mutex_destroy(&mailbox->lock);
    free(mailbox);
}

void mailbox_post(struct mailbox *mailbox, const void *message)
{
    pthread_mutex_lock(&mailbox->lock);
    while (mailbox->messages.size / mailbox->message_size == mailbox->capacity)
        pthread_cond_wait(&mailbox->has_room, &mailbox->lock);
    buffer_add(&mailbox->messages, (struct span){message, mailbox->message_size});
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
    struct buffer *messages = &mailbox->messages;
    pthread_mutex_lock(&mailbox->lock);
    bool has_message = messages->size > 0;
    if (has_message) {
        memcpy(message, messages->data, mailbox->message_size);
        buffer_drop_front(messages, mailbox->message_size);
        memory_wipe(messages->data + messages->size, mailbox->message_size);
        pthread_cond_signal(&mailbox->has_room);
    } else {
        /* Under the lock, so that the signal of a later post is not lost. */
        wakeup_drain(&mailbox->wakeup);
    }
    pthread_mutex_unlock(&mailbox->lock);
    return has_message;
}
