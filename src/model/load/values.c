/* The values that a control can have: its range, number shapes and choices. */
#include "model/load/steps.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/json_code.h"
#include "model/load/binary.h"
#include "model/power.h"
#include "model/value_code.h"

enum {
    MAX_SECRET = 64,
    MAX_CHOICES = 400,
};

static void load_range(const struct reader *reader, const char *key, struct control *control)
{
    const struct ini_entry *entry = reader_find(reader, key);
    if (!entry)
        return;
    char *low = loader_copy(reader->loader, entry->value);
    char *joint = strstr(low, "..");
    joint = joint ? joint : strcasestr(low, "to");
    if (joint)
        *joint = '\0';
    control->has_range = text_to_long(text_trim(low), &control->min) &&
                         text_to_long(text_trim(joint ? joint + 2 : low), &control->max) &&
                         control->min <= control->max && control->min >= -MAX_NUMBER &&
                         control->max <= MAX_NUMBER;
    if (!control->has_range)
        loader_fail(reader->loader, entry, "%s is two numbers, the lower first, as in '-30 to 30'",
                    key);
}

static bool read_shape(struct number_shape *shape, const char *text)
{
    const char *after_hex = text_after_word(text, "hex");
    const char *at = after_hex ? after_hex : text;
    shape->is_hex = after_hex != NULL;
    shape->has_sign = *at == '+';
    at += shape->has_sign;
    shape->digits = strspn(at, "0");
    if (shape->digits == 0 && byte_lower((uint8_t)*at++) != 'n')
        return false;
    at += shape->digits;
    shape->has_minutes = shape->digits > 0 && text_alike(at, "mm");
    shape->decimals = *at == '.' ? strspn(at + 1, "0") : 0;
    bool has_fraction = shape->has_minutes || shape->decimals > 0;
    return shape->digits <= 9 && shape->decimals <= 4 && !(shape->is_hex && has_fraction) &&
           (shape->has_minutes || at[shape->decimals ? shape->decimals + 1 : 0] == '\0');
}

static void add_shapes(struct loader *loader, const struct ini_entry *entry,
                       struct number_shapes *shapes)
{
    bool is_binary = binary_is_chosen(loader);
    const char *usual = is_binary ? "u8" : "n";
    for (char *rest = loader_copy(loader, entry ? entry->value : usual); rest;) {
        const char *text = text_next_item(&rest, ',');
        struct number_shape *shape =
            ARENA_PUSH(&loader->model->arena, shapes->items, shapes->count);
        if (is_binary ? !binary_read_shape(shape, loader_copy(loader, text))
                      : !read_shape(shape, text))
            loader_fail(loader, entry, "'%s' is not a number's shape; write one like %s", text,
                        is_binary ? "u8, s16le, u32be or u16le / 10"
                                  : "n, 000, +00, n.0 or hex 00");
    }
}

static void load_number(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    const struct ini_entry *number = reader_find(reader, "number");
    const struct ini_entry *also = reader_find(reader, "also-reads");
    load_range(reader, "range", control);
    control->is_stepped =
        control->kind == KIND_RANGE && (reader_find(reader, "up") || reader_find(reader, "down"));
    control->range_varies =
        reader_bool(reader, "range-varies", false) || (control->is_stepped && !control->has_range);
    add_shapes(loader, number, &control->written_as);
    if (control->kind == KIND_RANGE && !control->is_stepped)
        control->rounding = reader_number(reader, "rounding", 0, 2, MAX_NUMBER);
    add_shapes(loader, number, &control->read_as);
    if (also)
        add_shapes(loader, also, &control->read_as);

    const struct number_shape *shape = &control->written_as.items[0];
    long widest = labs(control->min) > labs(control->max) ? labs(control->min) : labs(control->max);
    for (size_t i = 0; i < shape->digits; i++)
        widest /= shape->is_hex ? 16 : 10;
    if (shape->digits > 0 && widest > 0 && !control->is_binary)
        loader_fail(loader, number, "the range of %s does not fit in '%s'", control->name,
                    number ? number->value : "");
}

/* "Computer 1" gives computer1, "RGB A" rgb-a, and "Rear ceiling" rear-ceiling. */
static const char *word_of(struct loader *loader, const char *label)
{
    struct buffer word = {0};
    for (const char *at = label; *at; at++) {
        if (*at != ' ')
            buffer_add_byte(&word, byte_lower((uint8_t)*at));
        else if (at[1] != ' ' && at[1] != '\0' && (at[2] != '\0' || !byte_is_digit((uint8_t)at[1])))
            buffer_add_byte(&word, '-');
    }
    return arena_adopt(&loader->model->arena, buffer_release(&word));
}

static void add_code(struct loader *loader, const struct ini_entry *entry,
                     const struct control *control, struct wire_codes *codes, char *text)
{
    if (control->is_binary && control->type != TYPE_TEXT) {
        *ARENA_PUSH(&loader->model->arena, codes->items, codes->count) =
            binary_code(loader, entry, text);
        return;
    }
    static const char any[] = "{any}";
    bool is_glob = false;
    for (char *at = strcasestr(text, any); at; at = strcasestr(text, any)) {
        *at = '*';
        memmove(at + 1, at + strlen(any), strlen(at + strlen(any)) + 1);
        is_glob = true;
    }
    *ARENA_PUSH(&loader->model->arena, codes->items, codes->count) =
        (struct wire_code){loader_bytes(loader, entry, text), is_glob};
}

struct span load_code(struct loader *loader, const struct ini_entry *entry,
                      const struct control *control, const char *text)
{
    return control->is_binary && control->type != TYPE_TEXT ? binary_code(loader, entry, text).bytes
                                                            : loader_bytes(loader, entry, text);
}

static struct choice *ensure_choice(struct loader *loader, const struct ini_entry *entry,
                                    struct control *control, const char *label)
{
    const char *word = word_of(loader, label);
    const struct choice *known = control_choice(control, word);
    if (known)
        return &control->choices[known - control->choices];
    if (control->choice_count >= MAX_CHOICES || strlen(label) > 60)
        loader_fail(loader, entry, "%s has too many choices, or too long a name for one",
                    control->name);
    struct choice *choice =
        ARENA_PUSH(&loader->model->arena, control->choices, control->choice_count);
    *choice = (struct choice){.word = word, .label = loader_text(loader, entry, label)};
    return choice;
}

static void add_choice(struct loader *loader, const struct ini_entry *entry,
                       struct control *control, char *item)
{
    const char *label = text_next_item(&item, '=');
    if (!item || !*label) {
        loader_fail(loader, entry, "'%s' is not a choice; write Name=code, as in 'Off=0, On=1'",
                    label);
        return;
    }
    struct choice *choice = ensure_choice(loader, entry, control, label);
    bool is_for_setting = text_alike(entry->key, "set-choices");
    if (is_for_setting ? choice->is_settable : choice->reads.count > 0)
        loader_fail(loader, entry, "the choice '%s' stands twice", label);
    if (is_for_setting) {
        choice->is_settable = true;
        choice->set_code = load_code(loader, entry, control, text_trim(item));
    }
    while (!is_for_setting && item)
        add_code(loader, entry, control, &choice->reads, text_next_item(&item, '|'));
}

static char *find_run(char *text)
{
    for (char *at = strchr(text, '{'); at; at = strchr(at + 1, '{')) {
        if (strlen(at) >= 5 && at[2] == '-' && at[4] == '}' && at[1] > ' ' && at[1] <= at[3] &&
            at[3] < '{')
            return at;
    }
    return NULL;
}

/* "RGB {1-9}=1{1-9}" stands for nine choices. */
static void add_choice_run(struct loader *loader, const struct ini_entry *entry,
                           struct control *control, char *item)
{
    const char *run = find_run(item);
    if (!run) {
        add_choice(loader, entry, control, item);
        return;
    }
    for (char letter = run[1]; letter <= run[3] && !loader->has_failed; letter++) {
        char *one = loader_copy(loader, item);
        for (char *at = find_run(one); at; at = find_run(at + 1)) {
            *at = letter;
            memmove(at + 1, at + 5, strlen(at + 5) + 1);
        }
        add_choice(loader, entry, control, one);
    }
}

static void check_codes_differ(struct loader *loader, const struct ini_entry *entry,
                               const struct control *control)
{
    for (size_t i = 0; control->type == TYPE_CHOICE && i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        for (size_t j = 0; j < choice->reads.count; j++) {
            struct value value;
            if (!choice->reads.items[j].is_glob &&
                value_code_decode(&value, control, WIRE_REPLY, choice->reads.items[j].bytes,
                                  false) == WIRE_VALUE &&
                value.choice && value.choice != choice)
                loader_fail(loader, entry, "'%s' and '%s' have the same code", value.choice->label,
                            choice->label);
        }
    }
}

static void check_set_codes_differ(struct loader *loader, const struct ini_entry *entry,
                                   const struct control *control)
{
    for (size_t i = 0; i < control->choice_count; i++) {
        const struct choice *choice = &control->choices[i];
        for (const struct choice *earlier = control->choices; earlier < choice; earlier++) {
            if (choice->is_settable && earlier->is_settable &&
                span_equal(choice->set_code, earlier->set_code))
                loader_fail(loader, entry, "'%s' and '%s' have the same code", earlier->label,
                            choice->label);
        }
    }
}

static void load_choices(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    const struct ini_entry *lists[] = {reader_find(reader, "choices"),
                                       reader_find(reader, "set-choices")};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        char *rest = loader_copy_value(loader, lists[i]);
        while (rest && !loader->has_failed)
            add_choice_run(loader, lists[i], control, text_next_item(&rest, ','));
    }
    if (loader->has_failed)
        return;
    check_codes_differ(loader, lists[0], control);
    check_set_codes_differ(loader, lists[1], control);
    bool sets_as_it_reads =
        !lists[1] && (control->kind == KIND_CHOICE || control->kind == KIND_STEP);
    for (size_t i = 0; sets_as_it_reads && i < control->choice_count; i++) {
        struct choice *choice = &control->choices[i];
        choice->is_settable = !choice->reads.items[0].is_glob;
        choice->set_code = choice->reads.items[0].bytes;
    }
}

/* Scripts rely on the words of `power`, so a model cannot add its own. */
static void check_power_words(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    for (size_t i = 0; i < control->choice_count; i++) {
        struct choice *choice = &control->choices[i];
        bool is_off = strcmp(choice->word, "off") == 0;
        if (!is_off && power_from_word(choice->word) == POWER_UNKNOWN)
            loader_fail(loader, &reader->heading,
                        "power cannot be '%s'; it reads as Standby, Warming, On, Cooling, Fault "
                        "or Locked, and is set to On or Off",
                        choice->label);
        choice->is_settable &= is_off || strcmp(choice->word, "on") == 0;
    }
    if (control->type != TYPE_CHOICE)
        loader_fail(loader, &reader->heading, "power needs 'choices'");
    /* A unit that reads as Off is in standby. */
    const struct choice *off = control_choice(control, "off");
    if (off && off->reads.count > 0 && !control_choice(control, "standby")) {
        struct wire_codes reads = off->reads;
        ensure_choice(loader, &reader->heading, control, "Off")->reads = (struct wire_codes){0};
        ensure_choice(loader, &reader->heading, control, "Standby")->reads = reads;
    }
}

static enum value_type type_of(const struct reader *reader, const struct control *control)
{
    static const char *const types[] = {"none", "number", "choice", "text", "resolution", NULL};
    if (control_is_pressed(control))
        return TYPE_NONE;
    if (control->kind == KIND_RANGE || control->kind == KIND_STEP)
        return TYPE_NUMBER;
    if (control->kind != KIND_READING)
        return control->kind == KIND_CHOICE ? TYPE_CHOICE : TYPE_TEXT;
    enum value_type implied = reader_find(reader, "choices") ? TYPE_CHOICE : TYPE_TEXT;
    if (reader_find(reader, "list-of"))
        implied = TYPE_LIST;
    else if (reader_find(reader, "number") || reader_find(reader, "range"))
        implied = TYPE_NUMBER;
    return (enum value_type)reader_word(reader, "type", types, implied);
}

static void check_values(const struct reader *reader, const struct control *control)
{
    struct loader *loader = reader->loader;
    if (control->kind == KIND_RANGE && !control->is_stepped)
        reader_need(reader, "range");
    if (control->type == TYPE_CHOICE && control->choice_count == 0)
        reader_need(reader, "choices");
    if (control->kind == KIND_STEP &&
        (control->choice_count != 2 || !control_choice(control, "up") ||
         !control_choice(control, "down")))
        loader_fail(loader, &reader->heading, "a step needs 'set-choices = Up=code, Down=code'");
    if (control->kind == KIND_SECRET && (control->min < 1 || control->max > MAX_SECRET))
        loader_fail(loader, &reader->heading, "a secret's length is within 1 to %d", MAX_SECRET);
}

static void load_json_path(const struct reader *reader, struct control *control)
{
    const struct ini_entry *entry = reader_find(reader, "json");
    if (!entry)
        return;
    control->json_path = loader_text(reader->loader, entry, entry->value);
    if (!json_path_is_valid(control->json_path))
        loader_fail(reader->loader, entry,
                    "'%s' is not a path; write one like .max, [] or [].hours", entry->value);
    if (!reader_find(reader, "get") || reader->loader->model->framing.is_binary ||
        control->kind == KIND_SECRET)
        loader_fail(reader->loader, entry,
                    "json is for a control with a 'get', in a text protocol");
}

void load_values(const struct reader *reader, struct control *control)
{
    control->type = type_of(reader, control);
    control->is_binary = binary_is_chosen(reader->loader);
    control->unit = reader_text(reader, "unit", "");
    control->characters = reader_text(reader, "characters", "");
    if (control->type == TYPE_NONE)
        return;
    if (control->kind == KIND_SECRET) {
        control->min = 1;
        control->max = MAX_SECRET;
    }
    if (control->type == TYPE_NUMBER)
        load_number(reader, control);
    if (control->type == TYPE_TEXT)
        load_range(reader, "length", control);
    load_choices(reader, control);
    load_json_path(reader, control);
    control->keeps_other_words = reader_bool(reader, "other-words", false);
    const struct ini_entry *no_value = reader_find(reader, "no-value");
    struct list_items codes = loader_split(reader->loader, no_value, ',');
    for (size_t i = 0; i < codes.count; i++)
        add_code(reader->loader, no_value, control, &control->no_value, codes.items[i].text);
    check_values(reader, control);
    binary_load_values(reader, control);
    if (control->role == ROLE_POWER)
        check_power_words(reader, control);
}
