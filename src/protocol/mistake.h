/* Finds what is wrong with a request, from its bytes alone. */
#pragma once

#include "model/value.h"

enum mistake_kind {
    MISTAKE_NONE,
    MISTAKE_HEX_AS_TEXT,
    MISTAKE_LOOKALIKE,
    MISTAKE_SPELLED_TERMINATOR, /* the part is "<CR>" or the like */
    MISTAKE_FRAMING,
    MISTAKE_LINE_END_INSIDE, /* the part is the first request, with its wrong end */
    MISTAKE_STRAY_BYTES,     /* around the part, which is a good request */
    MISTAKE_MISREAD_LETTER,
    MISTAKE_ADDRESS, /* the part stands in its place, and is empty if it is missing */
    MISTAKE_MISSING_SUFFIX,
    MISTAKE_LETTER_CASE,
    MISTAKE_VALUE_SPELLING,
    MISTAKE_VALUE_MISSING,
    MISTAKE_VALUE_RANGE,
    MISTAKE_SHARED_VALUE, /* one of several values is out of range or badly padded */
    MISTAKE_EMPTY_REQUEST,
    MISTAKE_UNKNOWN_COMMAND, /* no particular mistake was found */
};

/* A character that word processors put in the place of a plain one. */
struct lookalike {
    uint32_t code;
    uint8_t in_windows_1252;
    char meant;
    const char *name;
};

struct mistake {
    enum mistake_kind kind;
    size_t part_at; /* the part of the payload that the kind is about */
    size_t part_size;
    const struct control *control; /* that the sender probably meant; may be NULL */
    union {
        const struct lookalike *lookalike;
        struct {
            char typed;
            char meant;
        } letter;
        /* With MISTAKE_LETTER_CASE, and with MISTAKE_UNKNOWN_COMMAND if one is near. */
        const struct example *example;
        struct value value; /* with MISTAKE_VALUE_SPELLING */
    };
};

/* `command` is what request_decode() made of the frame. Mask secrets first: the words for a
 * mistake may quote the frame. */
void mistake_find(struct mistake *mistake, const struct model *model, struct span frame,
                  const struct command *command);

enum {
    MISTAKE_CACHE_SIZE = 16
};

/* The search is slow, and a faulty control system sends the same few bad requests again and
 * again. Start with {0}. It serves one model. */
struct mistake_cache {
    struct cached_mistake {
        struct frame frame;
        struct mistake mistake;
    } * items; /* NULL until the first mistake */
    size_t next;
};

void mistake_find_cached(struct mistake_cache *cache, struct mistake *mistake,
                         const struct model *model, struct span frame,
                         const struct command *command);
void mistake_cache_free(struct mistake_cache *cache);
