/* Passes messages of one size from any thread to one that waits in poll(). It copies them, keeps
 * their order, and wipes its copies, so a message may hold a password. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAILBOX_UNLIMITED SIZE_MAX

struct mailbox;

/* mailbox_post() waits while `capacity` messages have not been taken. */
struct mailbox *mailbox_new(size_t message_size, size_t capacity);
/* Drops the messages that are left. No other thread may still be inside a call. */
void mailbox_free(struct mailbox *mailbox);

void mailbox_post(struct mailbox *mailbox, const void *message);
/* Makes the descriptor readable without a message. */
void mailbox_wake(const struct mailbox *mailbox);

/* Readable from a post until mailbox_take() has returned false. */
int mailbox_descriptor(const struct mailbox *mailbox);
/* Copies out the oldest message. False if there is none; it never waits. */
bool mailbox_take(struct mailbox *mailbox, void *message);
