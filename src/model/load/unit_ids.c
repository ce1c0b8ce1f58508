/* Loads the addresses that a request may carry: the unit-id keys of [frames]. */
#include "model/load/steps.h"

#include <string.h>

#include "base/text.h"

enum {
    MAX_UNIT_IDS = 1000
};

static void add_id(struct loader *loader, const struct ini_entry *entry, const char *name)
{
    struct model *model = loader->model;
    struct unit_ids *ids = &model->unit_ids;
    struct unit_id id = {loader_text(loader, entry, name),
                         arena_span(&model->arena, span_of(name))};
    long number = 0;
    if (model->framing.is_binary) {
        if (!text_to_long(name, &number) || number < 0 || number > UINT8_MAX)
            loader_fail(loader, entry, "an address is a number from 0 to 255, not '%s'", name);
        id.code = arena_span(&model->arena, (struct span){&(uint8_t){(uint8_t)number}, 1});
    }
    if (id.code.size == 0 || (ids->count > 0 && id.code.size != ids->items[0].code.size))
        loader_fail(loader, entry, "'%s' is empty, or not as long as the first address", name);
    if (ids->count == MAX_UNIT_IDS)
        loader_fail(loader, entry, "there are more than %d addresses", MAX_UNIT_IDS);
    *ARENA_PUSH(&model->arena, ids->items, ids->count) = id;
}

/* "01 to 64" counts up as numbers, and "0A to 0Z" by the last letter. */
static void add_ids(struct loader *loader, const struct ini_entry *entry, char *first)
{
    char *joint = strcasestr(first, " to ");
    if (!joint) {
        add_id(loader, entry, first);
        return;
    }
    *joint = '\0';
    const char *last = text_trim(joint + strlen(" to "));
    size_t size = strlen(text_trim(first));
    long from = 0;
    long to = 0;
    bool are_numbers = text_to_long(first, &from) && text_to_long(last, &to);
    if (!are_numbers) {
        from = (uint8_t)first[size - 1];
        to = strlen(last) == size && strncmp(first, last, size - 1) == 0 ? (uint8_t)last[size - 1]
                                                                         : 0;
    }
    if (from < 0 || from > to)
        loader_fail(loader, entry, "'%s to %s' is no run; write one like '01 to 64' or '0A to 0Z'",
                    first, last);
    for (long step = 0; !loader->has_failed && step <= to - from; step++) {
        LOCAL_TEXT(name) = are_numbers
                               ? xasprintf("%0*ld", (int)size, from + step)
                               : xasprintf("%.*s%c", (int)size - 1, first, (int)(from + step));
        add_id(loader, entry, name);
    }
}

/* Else --unit-id would overwrite a part of some command. */
static void check_place(struct loader *loader, const struct ini_entry *entry)
{
    const struct model *model = loader->model;
    const struct unit_ids *ids = &model->unit_ids;
    for (size_t i = 0; i < model->command_count; i++) {
        const struct command *command = model->commands[i];
        /* In a binary request, a value of a fixed size may stand before the address. */
        const struct token *token = command->request.tokens;
        const struct token *last = token + command->request.count - 1;
        size_t at = ids->at;
        for (; command->request.is_binary && token < last && token->size > 0 && at >= token->size;
             token++)
            at -= token->size;
        if (!span_starts(span_after(token->bytes, at), ids->items[0].code, false))
            loader_fail(loader, entry, "a request of %s does not have the first address, %s, there",
                        command->control->name, ids->items[0].name);
    }
}

void load_unit_ids(struct loader *loader)
{
    struct model *model = loader->model;
    struct unit_ids *ids = &model->unit_ids;
    struct reader reader = reader_of(loader, inifile_section(loader->file, "frames"), NULL);
    const struct ini_entry *list = reader_find(&reader, "unit-ids");
    const struct ini_entry *bare = ini_find(reader.chain[0], "prefix-without-id");
    if (!ini_find(reader.chain[0], "unit-ids") && (bare || reader_find(&reader, "unit-id-at")))
        reader_need(&reader, "unit-ids");
    const struct ini_entry *at = list ? reader_need(&reader, "unit-id-at") : NULL;
    if (!at)
        return;
    ids->at = (size_t)reader_number(&reader, "unit-id-at", 0, 0, 100);
    for (char *rest = loader_copy_value(loader, list); rest;)
        add_ids(loader, list, text_next_item(&rest, ','));
    if (loader->has_failed)
        return;
    check_place(loader, at);
    if (!reader_find(&reader, "prefix-without-id"))
        return;
    if (model->framing.is_binary || ids->at + ids->items[0].code.size > model->grammar.prefix.size)
        loader_fail(loader, bare, "this needs a text protocol whose address stands in its prefix");
    ids->short_prefix = reader_bytes(&reader, "prefix-without-id");
    *ARENA_PUSH(&model->arena, ids->items, ids->count) = (struct unit_id){"none", span_of("")};
}
