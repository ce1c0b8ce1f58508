#include "output/site_row.h"

#include "base/text.h"
#include "output/reason_text.h"

const char *const site_column_titles[SITE_COLUMN_COUNT] = {
    [SITE_COLUMN_NAME] = "Name",   [SITE_COLUMN_MODEL] = "Model", [SITE_COLUMN_POWER] = "Power",
    [SITE_COLUMN_INPUT] = "Input", [SITE_COLUMN_LAMP] = "Lamp",   [SITE_COLUMN_ERRORS] = "Errors",
};

void site_row_free(struct site_row *row)
{
    json_decref(row->result);
    buffer_free(&row->port);
    buffer_free(&row->model);
    buffer_free(&row->problem);
    buffer_free(&row->lines);
    buffer_free(&row->warnings);
    buffer_free(&row->undo);
    *row = (struct site_row){0};
}

static const json_t *find_alike(json_t *object, const char *name)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        if (text_alike(json_object_iter_key(at), name))
            return json_object_iter_value(at);
    }
    return NULL;
}

const json_t *site_row_value(const struct site_row *row, const char *name)
{
    return find_alike(row->result, name);
}

void site_row_add_value(struct buffer *out, const struct site_row *row, const char *name)
{
    const json_t *value = site_row_value(row, name);
    const json_t *code = find_alike(json_object_get(row->result, "unknown"), name);
    if (json_is_number(value))
        buffer_printf(out, "%.12g", json_number_value(value));
    else if (json_is_string(value))
        buffer_add_text(out, json_string_value(value));
    else if (json_is_array(value) && json_array_size(value) == 0)
        buffer_add_text(out, "none");
    else if (code && !json_is_array(value))
        buffer_printf(out, "unknown (%s)", json_string_value(code));
    for (size_t i = 0; i < json_array_size(value); i++)
        buffer_printf(out, "%s%s", i > 0 ? " " : "", json_string_value(json_array_get(value, i)));
}

static enum power power_of_row(const struct site_row *row)
{
    const char *word = json_string_value(site_row_value(row, role_name(ROLE_POWER)));
    return word ? power_from_word(word) : POWER_UNKNOWN;
}

bool site_row_has_fault(const struct site_row *row)
{
    return json_array_size(site_row_value(row, role_name(ROLE_ERRORS))) > 0 ||
           power_is_fault(power_of_row(row));
}

void site_row_add_fault(struct buffer *out, const struct site_row *row)
{
    if (json_array_size(site_row_value(row, role_name(ROLE_ERRORS))) > 0)
        site_row_add_value(out, row, role_name(ROLE_ERRORS));
    else
        buffer_add_text(out, reason_power_phrase(power_of_row(row)));
}

bool site_row_lacks_values(const struct site_row *row)
{
    return row->state != SITE_ROW_RAN || (row->exit_status != 0 && !site_row_has_fault(row));
}

static enum tone tone_of_power(enum power power)
{
    return power == POWER_ON        ? TONE_GOOD
           : power_is_fault(power)  ? TONE_BAD
           : power == POWER_STANDBY ? TONE_PLAIN
                                    : TONE_BUSY;
}

struct cell site_row_cell(const struct site_row *row, enum site_column column)
{
    static const enum role roles[SITE_COLUMN_COUNT] = {[SITE_COLUMN_POWER] = ROLE_POWER,
                                                       [SITE_COLUMN_INPUT] = ROLE_INPUT,
                                                       [SITE_COLUMN_LAMP] = ROLE_LAMP_HOURS,
                                                       [SITE_COLUMN_ERRORS] = ROLE_ERRORS};
    LOCAL_BUFFER(text);
    struct cell cell = {.tone = TONE_PLAIN};
    const char *key = roles[column] ? role_name(roles[column]) : NULL;
    const json_t *value = key ? site_row_value(row, key) : NULL;
    if (!key)
        buffer_add_text(&text, column == SITE_COLUMN_NAME ? row->name : buffer_text(&row->model));
    else if (column == SITE_COLUMN_LAMP && json_is_number(value))
        buffer_printf(&text, "%ld h", (long)json_number_value(value));
    else if (column == SITE_COLUMN_ERRORS && site_row_has_fault(row))
        site_row_add_fault(&text, row);
    else
        site_row_add_value(&text, row, key);

    if (text.size == 0) {
        cell.tone = TONE_ABSENT;
        buffer_add_text(&text, column != SITE_COLUMN_ERRORS ? "-"
                               : row->reports_errors        ? "not read"
                                                            : "not reported");
    } else if (column == SITE_COLUMN_POWER) {
        cell.tone = tone_of_power(power_of_row(row));
    } else if (column == SITE_COLUMN_ERRORS && site_row_has_fault(row)) {
        cell.tone = TONE_BAD;
    }
    text_copy(cell.text, sizeof cell.text, buffer_text(&text));
    return cell;
}

void site_rows_add_tally(struct buffer *out, const struct site_row *rows, size_t count)
{
    size_t faulty = 0;
    size_t unread = 0;
    for (size_t i = 0; i < count; i++) {
        faulty += site_row_has_fault(&rows[i]);
        unread += site_row_lacks_values(&rows[i]);
    }
    buffer_printf(out, "%zu projector%s", count, text_plural(count));
    if (faulty > 0)
        buffer_printf(out, ", %zu with a fault", faulty);
    if (unread > 0)
        buffer_printf(out, ", %zu not read", unread);
}
