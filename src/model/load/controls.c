/* The [control NAME] sections: which controls there are, and what each is called. */
#include "model/load/steps.h"

#include <string.h>

#include "base/text.h"
#include "model/value.h"

enum {
    MAX_CONTROLS = 1000
};

static const char *const control_keys[] = {
    "label",
    "group",
    "kind",
    "like",
    "note",
    "standing",
    "read-standing",
    "dangerous",
    "hidden",
    "saved",
    "type",
    "unit",
    "range",
    "range-varies",
    "number",
    "also-reads",
    "choices",
    "set-choices",
    "other-words",
    "no-value",
    "length",
    "characters",
    "list-of",
    "offered-by",
    "labels-from",
    "for-each",
    "code",
    "get",
    "get when ",
    "reply",
    "set",
    "set when ",
    "send",
    "toggle",
    "ack",
    "refusal",
    "ack-confirms",
    "confirm",
    "effect",
    "only-if",
    "needs",
    "read-needs",
    "poll",
    "timeout",
    "deaf",
    "settle",
    "button",
    "shortcut",
    "sim",
    "sim-blocked",
    "sim-password",
    "switches-off",
    "depends-on",
    "off-when",
    "also-called",
    "button-group",
    "get fallback",
    "reply fallback",
    "set fallback",
    "send fallback",
    "ack fallback",
    "width",
    "mask",
    "announced",
    "tells",
    "optional",
    "harmless-bits",
    "rounding",
    "with-names",
    "up",
    "down",
    "already-so",
    "refusal-means",
    "json",
    "set-choices fallback",
    "choices when ",
    "set-choices when ",
    "dangerous-bytes",
    NULL,
};

/* The controls so far, in the order of the file. */
struct drafts {
    struct draft {
        struct control control;
        struct reader reader;
    } * items;
    size_t count;
};

static const struct ini_section *named_section(struct loader *loader, const char *kind,
                                               const char *name)
{
    LOCAL_TEXT(heading) = xasprintf("%s %s", kind, name);
    return inifile_section(loader->file, heading);
}

static struct reader control_reader(struct loader *loader, const struct ini_section *section)
{
    struct reader reader = reader_of(loader, section, NULL);
    for (const struct ini_entry *like = NULL; (like = ini_find(section, "like"));) {
        section = named_section(loader, "control", like->value);
        if (!section || reader.depth + 2 == MAX_CHAIN) {
            loader_fail(loader, like,
                        section ? "'like = %s' goes round in a circle"
                                : "there is no [control %s] to be like",
                        like->value);
            break;
        }
        reader_fall_back(&reader, section);
    }
    const struct ini_entry *group = reader_find(&reader, "group");
    reader_fall_back(&reader, group ? named_section(loader, "group", group->value) : NULL);
    reader_fall_back(&reader, inifile_section(loader->file, "defaults"));
    return reader;
}

static enum control_kind kind_of(const struct reader *reader)
{
    bool has_choices = reader_find(reader, "choices") || reader_find(reader, "set-choices");
    bool has_range = reader_find(reader, "range") || (!has_choices && reader_find(reader, "up"));
    if (!has_choices && !has_range)
        reader_need(reader, "kind");
    return (enum control_kind)reader_word(reader, "kind", control_kind_names,
                                          has_range ? KIND_RANGE : KIND_CHOICE);
}

/* "color-temp" gives "Color temp". */
static const char *label_of(struct loader *loader, const char *name)
{
    char *label = arena_adopt(&loader->model->arena, xstrdup(name));
    for (char *hyphen = strchr(label, '-'); hyphen; hyphen = strchr(hyphen, '-'))
        *hyphen = ' ';
    if (byte_is_letter((uint8_t)*label))
        *label = (char)(*label - 'a' + 'A');
    return label;
}

static const char *short_name_of(struct loader *loader, const struct control *control)
{
    const char *name = control->name;
    const struct span ending = span_of(control_is_pressed(control) ? "-key" : "");
    size_t size = strlen(name) - (span_ends(span_of(name), ending) ? ending.size : 0);
    return arena_adopt(&loader->model->arena, xstrndup(name, size));
}

static void load_names(const struct reader *reader, struct control *control, const char *name)
{
    struct loader *loader = reader->loader;
    /* Names and shortcuts are not inherited through `like`, the group or the defaults. */
    struct reader own = *reader;
    own.depth = 1;
    control->name = loader_name(loader, &reader->heading, name);
    control->name_hash = text_alike_hash(control->name);
    control->role = role_of_name(control->name);
    control->label = reader_text(&own, "label", label_of(loader, control->name));
    control->button = reader_text(&own, "button", control->label);
    control->button_group = reader_text(reader, "button-group", "");
    control->other_names = reader_text(&own, "also-called", "");
    control->group = reader_text(reader, "group", "General");
    control->note = reader_text(reader, "note", "");
    const struct ini_entry *shortcut = reader_find(&own, "shortcut");
    if (shortcut && (strlen(shortcut->value) != 1 || !byte_is_printable((uint8_t)*shortcut->value)))
        loader_fail(loader, shortcut, "a shortcut is one character");
    if (shortcut)
        control->shortcut = *shortcut->value;
}

static void load_kind_and_flags(const struct reader *reader, struct control *control)
{
    control->kind = kind_of(reader);
    control->standing =
        (enum standing)reader_word(reader, "standing", control_standing_names, STANDING_MODEL);
    control->read_standing = (enum standing)reader_word(reader, "read-standing",
                                                        control_standing_names, control->standing);
    control->is_dangerous = reader_bool(reader, "dangerous", false);
    control->is_hidden = reader_bool(reader, "hidden", false);
    const struct ini_entry *poll = reader_find(reader, "poll");
    control->poll = poll && text_alike(poll->value, "once")
                        ? POLL_ONCE
                        : reader_duration(reader, "poll", POLL_NEVER);
    control->deaf = reader_duration(reader, "deaf", 0);
    control->settle = reader_duration(reader, "settle", 0);
}

static const struct draft *find_draft(const struct drafts *drafts, const char *name)
{
    uint32_t hash = text_alike_hash(name);
    for (size_t i = 0; i < drafts->count; i++) {
        const struct control *control = &drafts->items[i].control;
        if (control->name_hash == hash && text_alike(control->name, name))
            return &drafts->items[i];
    }
    return NULL;
}

static struct draft *push_draft(struct drafts *drafts, const struct reader *reader,
                                const char *name)
{
    struct loader *loader = reader->loader;
    if (drafts->count >= MAX_CONTROLS || find_draft(drafts, name))
        loader_fail(loader, &reader->heading, "'%s' is one control too many, or its name is taken",
                    name);
    struct draft *draft = ARENA_PUSH(&loader->scratch, drafts->items, drafts->count);
    draft->reader = *reader;
    load_names(reader, &draft->control, name);
    load_kind_and_flags(reader, &draft->control);
    draft->control.short_name = short_name_of(loader, &draft->control);
    load_values(reader, &draft->control);
    return draft;
}

/* {max} in a slider's reply stands for a hidden reading NAME-max, unless a control is named max. */
static void add_limit(struct drafts *drafts, size_t slider_index, const char *end, long start)
{
    static const struct ini_section no_keys_of_its_own = {.name = ""};
    struct draft *slider = &drafts->items[slider_index];
    struct loader *loader = slider->reader.loader;
    struct reader plain = slider->reader;
    plain.slider = NULL;
    const struct ini_entry *reply = reader_find(&plain, "reply");
    LOCAL_TEXT(placeholder) = xasprintf("{%s}", end);
    if (!reply || !strcasestr(reply->value, placeholder) || named_section(loader, "control", end))
        return;
    if (!slider->control.has_range)
        loader_fail(loader, reply, "with %s, give a range too, for the simulator", placeholder);
    slider->control.range_varies = true;
    slider->reader.slider = slider->control.name;
    struct reader reader = slider->reader;
    reader.depth = 0;
    reader_fall_back(&reader, &no_keys_of_its_own);
    for (size_t i = 0; i < plain.depth; i++)
        reader_fall_back(&reader, plain.chain[i]);
    LOCAL_TEXT(name) = xasprintf("%s-%s", reader.slider, end);
    struct control *limit = &push_draft(drafts, &reader, name)->control;
    struct value *value = arena_array(&loader->model->arena, 1, sizeof *value);
    value_from_number(value, limit, (double)start);
    limit->sim_value = value;
    limit->kind = KIND_READING;
    limit->is_hidden = limit->range_varies = true;
    limit->is_stepped = limit->has_range = false;
}

static void add_draft(struct drafts *drafts, const struct reader *reader, const char *name)
{
    size_t index = drafts->count;
    struct control control = push_draft(drafts, reader, name)->control;
    if (control.kind == KIND_RANGE) {
        add_limit(drafts, index, "min", control.min);
        add_limit(drafts, index, "max", control.max);
    }
}

static const struct control *limit_of(const struct model *model, const struct reader *readers,
                                      const char *slider, const char *end)
{
    LOCAL_TEXT(name) = xasprintf("%s-%s", slider, end);
    const struct control *limit = model_control(model, name);
    return limit && readers[limit->index].slider == slider ? limit : NULL;
}

static void add_section(struct drafts *drafts, struct reader reader, const char *name)
{
    struct loader *loader = reader.loader;
    const struct ini_entry *each = reader_find(&reader, "for-each");
    if (!each) {
        add_draft(drafts, &reader, name);
        return;
    }
    const struct draft *found = find_draft(drafts, each->value);
    if (!found) {
        loader_fail(loader, each, "no control '%s' stands above this one", each->value);
        return;
    }
    struct control owner = found->control;
    for (size_t i = 0; i < owner.choice_count && !loader->has_failed; i++) {
        reader.choice = &owner.choices[i];
        LOCAL_TEXT(full_name) = xasprintf("%s-%s", name, reader.choice->word);
        add_draft(drafts, &reader, full_name);
    }
}

/* The model's [error NAME] sections together make the reading `errors`. */
static void add_errors(struct loader *loader, struct drafts *drafts)
{
    size_t index = 0;
    const char *name = NULL;
    const struct ini_section *first = loader_next_section(loader, "error", &index, &name);
    const struct draft *own = find_draft(drafts, role_name(ROLE_ERRORS));
    if (own)
        loader_fail(loader, &own->reader.heading,
                    "'errors' is made from the [error NAME] sections; give this another name");
    if (!first)
        return;
    const struct draft *hours = find_draft(drafts, role_name(ROLE_LAMP_HOURS));
    const char *group = hours ? hours->control.group : "Status";
    *ARENA_PUSH(&loader->scratch, drafts->items, drafts->count) = (struct draft){
        .control = {.name = role_name(ROLE_ERRORS),
                    .name_hash = text_alike_hash(role_name(ROLE_ERRORS)),
                    .short_name = role_name(ROLE_ERRORS),
                    .role = ROLE_ERRORS,
                    .label = "Errors",
                    .button = "Errors",
                    .button_group = "",
                    .group = group,
                    .other_names = "faults, warnings",
                    .note = "",
                    .unit = "",
                    .characters = "",
                    .kind = KIND_READING,
                    .type = TYPE_ERRORS},
    };
}

/* Copies the controls into the model group by group, so that one which an extending file adds
 * stands with the rest of its group. Returns their readers, in the same order. */
static struct reader *place_by_group(struct loader *loader, const struct drafts *drafts)
{
    struct model *model = loader->model;
    struct reader *readers = arena_array(&loader->scratch, drafts->count, sizeof *readers);
    bool *is_placed = arena_array(&loader->scratch, drafts->count, sizeof *is_placed);
    model->controls = arena_array(&model->arena, drafts->count, sizeof *model->controls);
    for (size_t first = 0; first < drafts->count; first++) {
        const char *group = drafts->items[first].control.group;
        for (size_t i = first; i < drafts->count; i++) {
            if (is_placed[i] || !text_alike(drafts->items[i].control.group, group))
                continue;
            size_t index = model->control_count++;
            is_placed[i] = true;
            readers[index] = drafts->items[i].reader;
            model->controls[index] = drafts->items[i].control;
            model->controls[index].index = index;
            model->controls[index].group = group;
        }
    }
    return readers;
}

struct reader *load_controls(struct loader *loader)
{
    struct drafts drafts = {0};
    const struct ini_section *section = NULL;
    const char *name = NULL;
    loader_check_keys(loader, inifile_section(loader->file, "defaults"), control_keys);
    for (size_t i = 0; (section = loader_next_section(loader, "group", &i, &name));)
        loader_check_keys(loader, section, control_keys);
    for (size_t i = 0; (section = loader_next_section(loader, "control", &i, &name));) {
        const struct ini_entry *kind = ini_find(section, "kind");
        loader_check_keys(loader, section, control_keys);
        if (!kind || !text_alike(kind->value, "none"))
            add_section(&drafts, control_reader(loader, section), name);
    }
    add_errors(loader, &drafts);
    struct reader *readers = place_by_group(loader, &drafts);
    struct model *model = loader->model;
    for (struct control *it = model->controls; it < model->controls + model->control_count; it++) {
        if (readers[it->index].slider == it->name) {
            it->min_reading = limit_of(model, readers, it->name, "min");
            it->max_reading = limit_of(model, readers, it->name, "max");
        }
    }
    model->power = model_role(model, ROLE_POWER);
    model->input = model_role(model, ROLE_INPUT);
    model->errors = model_role(model, ROLE_ERRORS);
    return readers;
}
