/* Parses effects, such as "volume +1, mute off". */
#include "model/load/syntax.h"

#include "base/text.h"

static bool read_change(struct effect *effect, const struct control *self, const char *change)
{
    const struct control *target = effect->control;
    const struct choice *choice = control_choice(target, change);
    bool is_number = target->type == TYPE_NUMBER && text_to_long(change, &effect->amount) &&
                     effect->amount >= -MAX_NUMBER && effect->amount <= MAX_NUMBER;
    if (choice || (is_number && byte_is_digit((uint8_t)*change))) {
        effect->kind = EFFECT_SET;
        effect->word = choice ? choice->word : change;
        return true;
    }
    if (text_alike(change, "next") || text_alike(change, "same")) {
        effect->kind = text_alike(change, "next") ? EFFECT_NEXT : EFFECT_SAME;
        return target->type == TYPE_CHOICE &&
               (effect->kind == EFFECT_NEXT || self->type == TYPE_CHOICE);
    }
    effect->kind = EFFECT_ADD;
    return is_number;
}

void syntax_effects(struct loader *loader, const struct ini_entry *entry, struct control *control)
{
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        char *item = text_next_item(&rest, ',');
        struct effect effect = {.kind = EFFECT_RESET, .word = ""};
        if (!text_alike(item, "reset")) {
            effect.control = loader_control(loader, entry, text_next_item(&item, ' '));
            if (!effect.control || !item ||
                !read_change(&effect, control, loader_text(loader, entry, text_trim(item))))
                loader_fail(loader, entry,
                            "an effect is 'reset', or a control and then a value, +N, -N, 'next' "
                            "or 'same'");
        }
        *ARENA_PUSH(&loader->model->arena, control->effects, control->effect_count) = effect;
    }
}
