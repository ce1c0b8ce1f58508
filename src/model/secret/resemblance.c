#include "model/secret/resemblance.h"

#include <string.h>

#include "base/text.h"

enum {
    MAX_NAME = 32,
    MIN_NEAR_NAME = 4, /* too many words are one letter away from a shorter name */
};

size_t secret_allowed_mistakes(struct span name)
{
    return name.size < MIN_NEAR_NAME ? 0 : name.size / 3;
}

bool secret_name_is_near(struct span word, struct span name)
{
    char typed[MAX_NAME] = "";
    char meant[MAX_NAME] = "";
    struct nearest nearest = {0};
    if (word.size >= MAX_NAME || name.size >= MAX_NAME)
        return false;
    for (size_t i = 0; i < word.size; i++)
        typed[i] = (char)(word.data[i] ? word.data[i] : '?');
    memcpy(meant, name.data, name.size);
    return nearest_offer(&nearest, typed, meant) &&
           nearest.distance <= secret_allowed_mistakes(name);
}

bool secret_may_hold(const struct control *secret, uint8_t byte)
{
    return byte == WIRE_MASK || (*secret->characters ? span_has(span_of(secret->characters), byte)
                                                     : byte_is_printable(byte));
}

bool secret_has_shape(const struct model *model, struct span word)
{
    for (size_t i = 0; i < model->secrets.count; i++) {
        const struct control *secret = model->secrets.items[i];
        bool fits = *secret->characters && word.size >= (size_t)secret->min &&
                    word.size <= (size_t)secret->max;
        for (size_t at = 0; fits && at < word.size; at++)
            fits = secret_may_hold(secret, word.data[at]) && !byte_is_letter(word.data[at]);
        if (fits)
            return true;
    }
    return false;
}
