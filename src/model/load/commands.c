/* How each control is read and written, and how it depends on the others. */
#include "model/load/steps.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/load/binary.h"
#include "model/load/syntax.h"
#include "model/pattern.h"

static struct command *add_command(struct model *model, enum command_kind kind,
                                   const struct control *control, struct pattern request)
{
    struct command *command = arena_array(&model->arena, 1, sizeof *command);
    *command = (struct command){
        .kind = kind,
        .index = model->command_count,
        .control = control,
        .request = request,
        .timeout = model->timing.timeout,
        .is_repeatable = true,
    };
    *ARENA_PUSH(&model->arena, model->commands, model->command_count) = command;
    return command;
}

static struct command *find_read(const struct model *model, struct span request)
{
    for (size_t i = 0; i < model->command_count; i++) {
        struct command *command = model->commands[i];
        if (command->kind == COMMAND_READ && span_equal(command->request.tokens[0].bytes, request))
            return command;
    }
    return NULL;
}

static const struct command *make_read(const struct reader *reader, const struct ini_entry *entry,
                                       const struct control *control,
                                       const struct ini_entry *own_reply)
{
    struct loader *loader = reader->loader;
    struct pattern request = syntax_request(loader, entry, NULL);
    const struct ini_entry *reply = own_reply ? own_reply : reader_need(reader, "reply");
    struct patterns shapes = syntax_replies(loader, reply, control);
    if (request.count > 1 || request.tokens[0].kind != TOKEN_BYTES)
        loader_fail(loader, entry, "a request that reads cannot carry a value");
    if (reply && !pattern_has_field(&shapes.items[0], control))
        loader_fail(loader, reply, "the reply has no {value} for %s", control->name);
    struct command *command = find_read(loader->model, request.tokens[0].bytes);
    if (!command)
        command = add_command(loader->model, COMMAND_READ, control, request);
    *ARENA_PUSH(&loader->model->arena, command->answers, command->answer_count) =
        (struct answer){control, shapes};
    return command;
}

static struct command *add_write(const struct reader *reader, const struct ini_entry *entry,
                                 const struct control *control, const struct ini_entry *own_reply)
{
    struct loader *loader = reader->loader;
    bool has_value = !control_is_pressed(control) && !control->is_toggle && !control->is_stepped;
    struct pattern request = syntax_request(loader, entry, has_value ? control : NULL);
    if (has_value && !pattern_has_field(&request, control))
        loader_fail(loader, entry, "the request has no {value} for %s", control->name);
    /* Masking and the check for danger recognise such a request by the bytes before its value. */
    if (has_value &&
        (control->kind == KIND_SECRET || (control->is_dangerous && control->kind == KIND_RANGE)) &&
        request.tokens[0].bytes.size <= loader->model->grammar.prefix.size)
        loader_fail(loader, entry, "a secret or dangerous request needs a command before {value}");
    struct command *command = add_command(loader->model, COMMAND_WRITE, control, request);
    command->acks = syntax_replies(loader, own_reply ? own_reply : reader_find(reader, "ack"),
                                   has_value || control->is_stepped ? control : NULL);
    command->refusals = syntax_replies(loader, reader_find(reader, "refusal"), NULL);
    command->timeout = usec_max(reader_duration(reader, "timeout", command->timeout), MILLISECOND);
    command->is_repeatable = has_value && !control->is_dangerous && control_is_setting(control);
    return command;
}

static const struct command *make_write(const struct reader *reader, const struct ini_entry *entry,
                                        const struct control *control,
                                        const struct ini_entry *own_reply)
{
    return add_write(reader, entry, control, own_reply);
}

/* `own_reply` is NULL for the control's usual `reply` or `ack`. */
typedef const struct command *command_maker(const struct reader *reader,
                                            const struct ini_entry *entry,
                                            const struct control *control,
                                            const struct ini_entry *own_reply);

/* "get fallback = ...". It may repeat the plain request, which then stays one command. */
static const struct command *load_fallback(const struct reader *reader, const char *key,
                                           const struct control *control, command_maker *make,
                                           const struct variants *variants)
{
    char fallback_key[32];
    text_format(fallback_key, sizeof fallback_key, "%s fallback", key);
    const struct ini_entry *entry = reader_find(reader, fallback_key);
    if (!entry)
        return NULL;
    if (control->kind == KIND_SECRET)
        loader_fail(reader->loader, entry, "a secret cannot have a fall-back");
    const struct command *plain = variants->items[variants->count - 1].command;
    if (strcmp(entry->value, reader_find(reader, key)->value) == 0)
        return plain;
    return make(
        reader, entry, control,
        reader_find(reader, plain->kind == COMMAND_READ ? "reply fallback" : "ack fallback"));
}

/* "get when class is 2 = ..." goes before the plain "get". */
static struct variants load_variants(const struct reader *reader, const char *key,
                                     const struct control *control, command_maker *make)
{
    struct loader *loader = reader->loader;
    struct arena *arena = &loader->model->arena;
    struct variants variants = {0};
    const struct ini_section *own = reader->chain[0];
    for (size_t i = 0; i < own->entry_count; i++) {
        const char *rest = text_after_word(own->entries[i].key, key);
        const char *when = rest ? text_after_word(rest, "when") : NULL;
        if (!when)
            continue;
        const struct ini_entry *entry = reader_expand(reader, &own->entries[i]);
        struct variant variant = {syntax_condition(loader, entry, when),
                                  make(reader, entry, control, NULL)};
        *ARENA_PUSH(arena, variants.items, variants.count) = variant;
    }
    const struct ini_entry *plain =
        variants.count > 0 ? reader_need(reader, key) : reader_find(reader, key);
    if (plain) {
        ARENA_PUSH(arena, variants.items, variants.count)->command =
            make(reader, plain, control, NULL);
        variants.fallback = load_fallback(reader, key, control, make, &variants);
    }
    return variants;
}

static void load_announcement(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    struct model *model = loader->model;
    const struct ini_entry *entry = reader_find(reader, "announced");
    const struct control *told = reader_control(reader, "tells");
    if (told && (told != model->power || !entry || control->choice_count == 0))
        loader_fail(loader, reader_find(reader, "tells"),
                    "'tells = power' is for a control with 'announced' and 'choices'");
    control->tells_power = told != NULL;
    control->is_announced = entry != NULL;
    if (!entry)
        return;
    struct patterns shapes = syntax_replies(loader, entry, control);
    for (size_t i = 0; i < shapes.count; i++) {
        if (shapes.items[i].tokens[0].kind != TOKEN_BYTES ||
            !pattern_has_field(&shapes.items[i], control))
            loader_fail(loader, entry,
                        "an announcement starts with fixed bytes, and has a {value}");
    }
    *ARENA_PUSH(&model->arena, model->announcements, model->announcement_count) =
        (struct answer){control, shapes};
}

static void load_steps(const struct reader *reader, struct control *control)
{
    static const char *const unused_keys[] = {"set", "confirm", "ack-confirms"};
    struct loader *loader = reader->loader;
    for (size_t i = 0; i < COUNT_OF(unused_keys); i++) {
        const struct ini_entry *entry = ini_find(reader->chain[0], unused_keys[i]);
        if (entry && !text_alike(entry->value, "none"))
            loader_fail(loader, entry, "a slider with 'up' and 'down' takes no '%s'", entry->key);
    }
    for (int step = 1; step >= -1; step -= 2) {
        const struct ini_entry *entry = reader_need(reader, step > 0 ? "up" : "down");
        if (!entry)
            return;
        struct command *command = add_write(reader, entry, control, NULL);
        command->step = step;
        ARENA_PUSH(&loader->model->arena, control->writes.items, control->writes.count)->command =
            command;
    }
}

static void load_requests(const struct reader *reader, struct control *control)
{
    bool is_pressed = control_is_pressed(control);
    control->is_toggle = control->kind == KIND_CHOICE && reader_find(reader, "toggle");
    const char *write_key = is_pressed ? "send" : control->is_toggle ? "toggle" : "set";
    if ((control->kind == KIND_READING && !control->is_announced) || control->is_toggle ||
        control->is_stepped)
        reader_need(reader, "get");
    if (!is_pressed && control->kind != KIND_SECRET)
        control->reads = load_variants(reader, "get", control, make_read);
    const struct ini_entry *up = ini_find(reader->chain[0], "up");
    if (up && control->kind != KIND_RANGE && !text_alike(up->value, "none"))
        loader_fail(reader->loader, up, "'up' and 'down' are for a slider; leave out the kind");
    if (control->is_stepped)
        load_steps(reader, control);
    else if (control->kind != KIND_READING && reader_need(reader, write_key))
        control->writes = load_variants(reader, write_key, control, make_write);
}

static void load_choice_sources(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    control->offered_by = reader_control(reader, "offered-by");
    if (control->offered_by && control->offered_by->list_of != control)
        loader_fail(loader, reader_find(reader, "offered-by"), "%s needs 'list-of = %s'",
                    control->offered_by->name, control->name);
    for (size_t i = 0; control->offered_by && i < control->choice_count; i++)
        control->choices[i].unit_label =
            control->offered_by->lists_names ? control->offered_by : NULL;
    const struct ini_entry *labels = reader_find(reader, "labels-from");
    for (size_t i = 0; labels && i < control->choice_count && !loader->has_failed; i++) {
        LOCAL_TEXT(name) = xasprintf("%s-%s", labels->value, control->choices[i].word);
        control->choices[i].unit_label = loader_control(loader, labels, name);
    }
}

static void load_sim_value(const struct reader *reader, struct control *control)
{
    static const char *const uses[] = {"enter", "lock", "lock-at-start", "unlock", NULL};
    struct loader *loader = reader->loader;
    const struct ini_entry *entry = ini_find(reader->chain[0], "sim");
    control->sim_password = (enum sim_password)reader_word(reader, "sim-password", uses, 0);
    control->sim_blocked = reader_refusal(reader, "sim-blocked");
    if (!entry || loader->has_failed)
        return;
    entry = reader_expand(reader, entry);
    struct value *value = arena_array(&loader->model->arena, 1, sizeof *value);
    struct error cause;
    control->sim_has_no_value = text_alike(entry->value, "none");
    if (control->sim_has_no_value)
        return;
    control->sim_value = control->healthy_value = value;
    if (control->kind != KIND_READING && control->kind != KIND_STEP) {
        if (!value_parse(value, control, entry->value, &cause))
            loader_fail(loader, entry, "%s", cause.message);
        return;
    }
    if (control->is_binary) {
        if (!binary_read_sim_value(value, control, entry->value))
            loader_fail(loader, entry, "'%s' is not a value of %s", entry->value, control->name);
        return;
    }
    enum wire_verdict verdict = value_code_decode(value, control, WIRE_REPLY,
                                                  loader_bytes(loader, entry, entry->value), false);
    if (verdict != WIRE_VALUE && verdict != WIRE_FREE_TEXT)
        loader_fail(loader, entry, "'%s' is not what the unit could send for %s", entry->value,
                    control->name);
}

static void load_error_keys(const struct reader *reader, struct control *control)
{
    const struct ini_entry *bits = reader_find(reader, "harmless-bits");
    char *end = NULL;
    control->is_optional = reader_bool(reader, "optional", false);
    control->harmless_bits = bits ? strtoul(bits->value, &end, 16) : 0;
    if (bits && (*end || control->harmless_bits == 0 || control->type != TYPE_NUMBER))
        loader_fail(reader->loader, bits, "harmless-bits takes a number's bits in hex, such as 06");
}

static void load_refusal_keys(const struct reader *reader, struct control *control)
{
    const struct ini_entry *means = reader_find(reader, "refusal-means");
    if (control_is_setting(control) && control_is_readable(control))
        control->already_so = reader_refusals(reader, "already-so");
    else if (ini_find(reader->chain[0], "already-so") && reader_find(reader, "already-so"))
        loader_fail(reader->loader, reader_find(reader, "already-so"),
                    "already-so is for a setting that can be read back");
    control->refusal_means = means ? control_choice(control, means->value) : NULL;
    if (means && (!control->refusal_means || control->refusal_means->reads.count == 0))
        loader_fail(reader->loader, means, "'%s' is none of the 'choices' of %s", means->value,
                    control->name);
}

static bool can_switch_off(const struct reader *reader, const struct control *control)
{
    bool can = reader_bool(reader, "switches-off", false);
    for (size_t i = 0; i < control->effect_count; i++) {
        const struct effect *effect = &control->effects[i];
        can |= effect->control && effect->control == reader->loader->model->power &&
               !(effect->kind == EFFECT_SET && text_alike(effect->word, "on"));
    }
    return can && control_is_pressed(control);
}

static void load_danger_marks(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    struct arena *arena = &loader->model->arena;
    const struct ini_entry *entry = reader_find(reader, "dangerous-bytes");
    if (entry && !control->is_dangerous)
        loader_fail(loader, entry, "dangerous-bytes needs 'dangerous = yes'");
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        const char *text = text_next_item(&rest, '|');
        LOCAL_BUFFER(bytes);
        LOCAL_BUFFER(mask);
        if (control->is_binary)
            binary_read_hex(loader, entry, text, &bytes, &mask);
        else
            buffer_add(&bytes, loader_bytes(loader, entry, text));
        if (bytes.size == 0)
            loader_fail(loader, entry, "dangerous-bytes has an empty part");
        *ARENA_PUSH(arena, control->danger_marks, control->danger_mark_count) =
            (struct masked_bytes){arena_span(arena, buffer_span(&bytes)),
                                  arena_span(arena, buffer_span(&mask))};
    }
}

static void load_relations(const struct reader *reader, struct control *control)
{
    struct loader *loader = reader->loader;
    control->only_if = reader_condition(reader, "only-if");
    control->needs = reader_condition(reader, "needs");
    control->read_needs = reader_condition(reader, "read-needs");
    control->off_when = reader_condition(reader, "off-when");
    if (control->off_when.count > 0 && control->role != ROLE_POWER)
        loader_fail(loader, reader_find(reader, "off-when"), "off-when is for the power alone");
    control->depends_on = reader_control(reader, "depends-on");
    if (!control->is_stepped) {
        control->confirmed_by = reader_condition(reader, "confirm");
        control->ack_confirms = reader_bool(reader, "ack-confirms", false);
    }
    load_refusal_keys(reader, control);
    syntax_effects(loader, reader_find(reader, "effect"), control);
    control->can_switch_off = can_switch_off(reader, control);
    control->is_saved = reader_bool(reader, "saved", true) && control_is_setting(control) &&
                        control_is_readable(control) && control != loader->model->power &&
                        !control->is_hidden && !control->is_dangerous;
    load_error_keys(reader, control);
    load_choice_sources(reader, control);
    load_other_codes(reader, control);
    load_danger_marks(reader, control);
    load_sim_value(reader, control);
}

void load_refusals(struct loader *loader)
{
    struct model *model = loader->model;
    const struct ini_section *frames = inifile_section(loader->file, "frames");
    for (size_t i = 0; frames && i < frames->entry_count; i++) {
        const struct ini_entry *entry = &frames->entries[i];
        const char *meaning = text_after_word(entry->key, "error");
        if (!meaning || text_alike(entry->value, "none"))
            continue;
        struct refusal refusal = {loader_text(loader, entry, meaning),
                                  syntax_replies(loader, entry, NULL)};
        *ARENA_PUSH(&model->arena, model->refusals, model->refusal_count) = refusal;
    }
    struct reader reader = reader_of(loader, frames, NULL);
    model->resend_refusal = reader_refusal(&reader, "resend");
    model->busy_refusal = reader_refusal(&reader, "busy");
    model->unsupported = reader_refusals(&reader, "unsupported");
    model->doubted_at_first = reader_refusals(&reader, "doubt-first");
}

void load_commands(struct loader *loader, const struct reader *readers)
{
    struct model *model = loader->model;
    for (size_t i = 0; i < model->control_count; i++) {
        struct control *control = &model->controls[i];
        if (control->type == TYPE_LIST)
            control->list_of = reader_control(&readers[i], "list-of");
        control->lists_names = reader_bool(&readers[i], "with-names", false);
        if (control->lists_names && !control->list_of)
            loader_fail(loader, reader_find(&readers[i], "with-names"),
                        "with-names is for a reading with 'list-of'");
    }
    for (size_t i = 0; i < model->control_count && !loader->has_failed; i++) {
        if (model->controls[i].type == TYPE_ERRORS)
            continue;
        load_announcement(&readers[i], &model->controls[i]);
        load_requests(&readers[i], &model->controls[i]);
        load_relations(&readers[i], &model->controls[i]);
    }
}
