/* "set-choices fallback", "choices when ..." and "set-choices when ...". */
#include "model/load/steps.h"

#include "base/text.h"
#include "model/binary_value.h"
#include "model/load/syntax.h"

static const struct choice *find_choice(const struct control *control, const char *label)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        if (text_alike(control->choices[i].label, label))
            return &control->choices[i];
    }
    return NULL;
}

static void add_codes(struct loader *loader, const struct ini_entry *entry, struct control *control,
                      struct other_code code)
{
    bool is_set = code.side == WIRE_REQUEST;
    for (char *rest = loader_copy_value(loader, entry); rest && !loader->has_failed;) {
        char *item = text_next_item(&rest, ',');
        const char *label = text_next_item(&item, '=');
        code.choice = item && control->type == TYPE_CHOICE ? find_choice(control, label) : NULL;
        if (!code.choice || (is_set ? !code.choice->is_settable : code.choice->reads.count == 0))
            loader_fail(loader, entry, "'%s' is not Name=code for a choice that %s can %s", label,
                        control->name, is_set ? "be set to" : "read as");
        while (item && !loader->has_failed) {
            code.bytes = load_code(loader, entry, control, text_next_item(&item, '|'));
            if (code.bytes.size == 0 || code.bytes.size > VALUE_CODE_MAX ||
                (control->is_binary &&
                 code.bytes.size != 2 * binary_value_size(control, code.side)))
                loader_fail(loader, entry, "the code of '%s' has the wrong size", label);
            *ARENA_PUSH(&loader->model->arena, control->other_codes, control->other_code_count) =
                code;
        }
    }
}

void load_other_codes(const struct reader *reader, struct control *control)
{
    static const char *const keys[] = {[WIRE_REQUEST] = "set-choices", [WIRE_REPLY] = "choices"};
    struct loader *loader = reader->loader;
    add_codes(loader, reader_find(reader, "set-choices fallback"), control,
              (struct other_code){.side = WIRE_REQUEST});
    for (size_t i = 0; i < reader->chain[0]->entry_count; i++) {
        const struct ini_entry *entry = &reader->chain[0]->entries[i];
        for (enum wire_side side = WIRE_REQUEST; side <= WIRE_REPLY; side++) {
            const char *rest = text_after_word(entry->key, keys[side]);
            const char *when = rest ? text_after_word(rest, "when") : NULL;
            if (when && !text_alike(entry->value, "none"))
                add_codes(loader, entry, control,
                          (struct other_code){.side = side,
                                              .when = syntax_condition(loader, entry, when)});
        }
    }
}
