#include "output/request_formats.h"

#include <string.h>

#include "base/notation/notation.h"
#include "base/text.h"
#include "output/trace_text.h"

static const struct {
    enum notation notation;
    const char *key;
    const char *label;
} notations[] = {
    {NOTATION_HEX, "hex", "Hex"},
    {NOTATION_BACKSLASH, "crestron", "Crestron, Python"},
    {NOTATION_NETLINX, "amx", "AMX NetLinx"},
    {NOTATION_PERCENT, "extron", "Extron, URL"},
    {NOTATION_ARRAY, "array", "Byte array"},
};

/* For a field whose value is unknown or secret. Says so in `note`. */
static void use_placeholder(struct value *value, const struct control *control, struct buffer *note)
{
    buffer_add_item(note, " ", "");
    if (control->kind == KIND_SECRET) {
        size_t length = control->min > 0 && control->min < 16 ? (size_t)control->min : 4;
        *value = (struct value){0};
        memset(value->text, WIRE_MASK, length);
        buffer_printf(note, "%s (2A in hex) stands in for the password: ", value->text);
        value_describe_allowed(note, control);
        buffer_add_byte(note, '.');
        return;
    }
    if (control->type == TYPE_CHOICE)
        value_from_choice(value, &control->choices[0]);
    else
        value_from_number(value, control,
                          control->min > 0 || control->max < 0 ? (double)control->min : 0);
    buffer_printf(note, "%s stands in for %s, which this frame sets too.", value->text,
                  control->name);
}

static void fill_fields(struct fields *fields, const struct pattern *pattern,
                        const struct control *control, const struct value *value,
                        const struct values *known, struct buffer *note)
{
    fields->count = 0;
    for (size_t i = 0; i < pattern->count && fields->count < MAX_FIELDS; i++) {
        const struct control *part = pattern->tokens[i].control;
        if (pattern->tokens[i].kind != TOKEN_FIELD)
            continue;
        const struct value *given = part == control ? value : values_find(known, part);
        struct field *field = &fields->items[fields->count++];
        *field = (struct field){.control = part, .has_value = true};
        if (given && part->kind != KIND_SECRET)
            field->value = *given;
        else
            use_placeholder(&field->value, part, note);
    }
}

static void add_to_note(struct buffer *note, const struct model *model, const struct frame *frame)
{
    notation_write(note, model->framing.is_binary ? NOTATION_HEX : NOTATION_BACKSLASH,
                   frame_span(frame), false);
}

/* Names the bytes of each variant before the `chosen` one that could apply instead. */
static void note_variants(struct buffer *note, const struct model *model,
                          const struct variants *variants, size_t chosen,
                          const struct fields *fields, const struct values *known)
{
    for (const struct variant *variant = variants->items; variant < variants->items + chosen;
         variant++) {
        const struct clause *clause = variant->when.clauses;
        struct frame frame;
        if (condition_judge(&variant->when, known) == TRUTH_NO ||
            !request_encode(&frame, model, variant->command, NULL, NULL,
                            &(struct values){fields_value, fields}))
            continue;
        buffer_add_item(note, " ", "");
        if (variant->when.count == 1 && clause->test == TEST_IS && clause->word_count == 1)
            buffer_printf(note, "Where %s is %s, send ", clause->control->name, clause->words[0]);
        else
            buffer_printf(note, "Depending on %s, send ", clause->control->name);
        add_to_note(note, model, &frame);
        buffer_add_text(note, " instead.");
    }
}

/* The step towards `value`; up, where the present value is not known. */
static const struct command *choose_step(struct buffer *note, const struct model *model,
                                         const struct control *control, const struct value *value,
                                         const struct values *known)
{
    const struct value *present = values_find(known, control);
    bool is_up = !present || present->number <= value->number;
    struct frame other;
    request_encode(&other, model, control_step(control, !is_up), NULL, NULL, NULL);
    buffer_printf(note, "It cannot be set to a number: read it after each step. One step %s is ",
                  is_up ? "down" : "up");
    add_to_note(note, model, &other);
    return control_step(control, is_up);
}

static bool check_request(const struct control *control, bool is_write, struct error *error)
{
    if (is_write ? control->writes.count > 0 : control->reads.count > 0)
        return true;
    if (is_write)
        return error_set(error, "%s can only be read; leave out the value", control->name);
    if (control->writes.count == 0)
        return error_set(error, "%s has no request of its own: it is worked out from other reads",
                         control->name);
    LOCAL_BUFFER(allowed);
    value_describe_allowed(&allowed, control);
    return error_set(error, "%s cannot be read; give it a value: %s", control->name,
                     buffer_text(&allowed));
}

bool request_formats_make(struct request_formats *formats, const struct model *model,
                          const struct control *control, const struct value *value,
                          const struct values *known, struct error *error)
{
    static const struct fields none;
    bool is_write = value || control_is_pressed(control) || control->kind == KIND_SECRET;
    if (!check_request(control, is_write, error))
        return false;
    LOCAL_BUFFER(note);
    LOCAL_BUFFER(meaning);
    struct fields fields;
    known = known ? known : &(struct values){fields_value, &none};
    const struct variants *variants = is_write ? &control->writes : &control->reads;
    /* The first that is sure to apply, and else the last, which is the usual one. */
    size_t chosen = 0;
    while (chosen + 1 < variants->count &&
           condition_judge(&variants->items[chosen].when, known) != TRUTH_YES)
        chosen++;
    const struct command *command = value && control->is_stepped
                                        ? choose_step(&note, model, control, value, known)
                                        : variants->items[chosen].command;
    fill_fields(&fields, &command->request, control, value, known, &note);
    note_variants(&note, model, variants, chosen, &fields, known);
    if (is_write && control->is_toggle)
        buffer_add_item(&note, " ", "The same bytes switch it on and off: read it first.");
    if (is_write && control->is_dangerous)
        buffer_add_item(&note, " ", "Take care: projcon asks before it sends this.");
    bool ok = request_encode(&formats->frame, model, command, NULL, NULL,
                             &(struct values){fields_value, &fields}) ||
              error_set(error, "%s has no request for that value of %s", model->id, control->name);
    if (is_write)
        trace_describe_request(&meaning, command, &fields);
    else
        buffer_printf(&meaning, "get %s", control->name);
    formats->is_binary = model->framing.is_binary;
    text_copy(formats->meaning, sizeof formats->meaning, buffer_text(&meaning));
    text_copy(formats->note, sizeof formats->note, buffer_text(&note));
    return ok;
}

void request_formats_print(struct buffer *out, const struct request_formats *formats)
{
    buffer_printf(out, "%s\n", formats->meaning);
    for (size_t i = 0; i < COUNT_OF(notations); i++) {
        buffer_printf(out, "  %-18s", notations[i].label);
        notation_write(out, notations[i].notation, frame_span(&formats->frame), formats->is_binary);
        buffer_add_byte(out, '\n');
    }
    if (*formats->note)
        buffer_printf(out, "  %s\n", formats->note);
}

json_t *json_of_request_formats(const struct request_formats *formats)
{
    json_t *object = json_pack("{s:o}", "meaning", json_of_text(formats->meaning));
    for (size_t i = 0; i < COUNT_OF(notations); i++) {
        LOCAL_BUFFER(text);
        notation_write(&text, notations[i].notation, frame_span(&formats->frame),
                       formats->is_binary);
        json_object_set_new(object, notations[i].key, json_of_text(buffer_text(&text)));
    }
    json_object_set_new(object, "note", json_of_text(formats->note));
    return object;
}
