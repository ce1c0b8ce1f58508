#include "model/json_code.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/utf8.h"

enum {
    MAX_PATH_SIZE = 100
};

/* The size of the "[]" or ".name" that `path` starts with; 0 for neither. */
static size_t step_size(const char *path)
{
    if (strncmp(path, "[]", 2) == 0)
        return 2;
    size_t name = *path == '.' ? strcspn(path + 1, ".[] ") : 0;
    return name > 0 ? name + 1 : 0;
}

bool json_path_is_valid(const char *path)
{
    const char *rest = path;
    while (step_size(rest) > 0)
        rest += step_size(rest);
    return rest > path && !*rest && rest - path <= MAX_PATH_SIZE;
}

bool json_code_is_list(const struct control *control)
{
    return control->json_path && span_ends(span_of(control->json_path), span_of("[]"));
}

static bool add_scalar(struct buffer *code, const json_t *json)
{
    buffer_add_item(code, " ", "");
    if (json_is_string(json))
        buffer_add_text(code, json_string_value(json));
    else if (json_is_number(json))
        buffer_printf(code, "%.15g", json_number_value(json));
    else if (json_is_boolean(json))
        buffer_add_text(code, json_is_true(json) ? "true" : "false");
    return !json_is_array(json) && !json_is_object(json);
}

/* Appends all that stands at `path`. False if `json` is built otherwise; a member may be absent. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is the path's length. */
static bool collect(struct buffer *code, const json_t *json, const char *path)
{
    size_t size = step_size(path);
    if (size == 0)
        return add_scalar(code, json);
    if (*path == '.') {
        LOCAL_TEXT(name) = xstrndup(path + 1, size - 1);
        const json_t *member = json_object_get(json, name);
        return json_is_object(json) && (!member || collect(code, member, path + size));
    }
    for (size_t i = 0; i < json_array_size(json); i++) {
        if (!collect(code, json_array_get(json, i), path + size))
            return false;
    }
    return json_is_array(json);
}

enum wire_verdict json_code_decode(struct value *value, const struct control *control,
                                   struct span json, bool takes_unlisted)
{
    json_auto_t *document = json_loadb((const char *)json.data, json.size,
                                       JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, NULL);
    /* A list of one may come without its brackets. */
    bool is_lone_item = json_is_string(document) && strcmp(control->json_path, "[]") == 0;
    LOCAL_BUFFER(code);
    if (!document || !collect(&code, document, is_lone_item ? "" : control->json_path))
        return WIRE_INVALID;
    if (code.size == 0 && json_code_is_list(control) && control->healthy_value)
        buffer_add(&code, value_code(control->healthy_value));
    if (code.size == 0) {
        value_from_text(value, "");
        return WIRE_NO_VALUE;
    }
    enum wire_verdict verdict =
        value_code_decode(value, control, WIRE_REPLY, buffer_span(&code), false);
    if (verdict == WIRE_INVALID && takes_unlisted && utf8_is_printable(buffer_span(&code)) &&
        code.size <= VALUE_CODE_MAX) {
        value_from_unlisted(value, control, buffer_span(&code));
        return WIRE_UNLISTED;
    }
    /* Not just any line is JSON of this build. */
    return verdict == WIRE_FREE_TEXT && !is_lone_item ? WIRE_VALUE : verdict;
}

static json_t *scalar_of(const struct control *control, const char *code)
{
    json_t *number = control->type == TYPE_NUMBER ? json_loads(code, JSON_DECODE_ANY, NULL) : NULL;
    return number ? number : json_string(code);
}

/* Puts `code` at `path` in `json`, which may be NULL, and returns the whole. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is the path's length. */
static json_t *put(json_t *json, const char *path, const struct control *control, char *code)
{
    size_t size = step_size(path);
    if (size == 0) {
        json_decref(json);
        return scalar_of(control, code);
    }
    if (*path == '.') {
        LOCAL_TEXT(name) = xstrndup(path + 1, size - 1);
        json = json ? json : json_object();
        json_object_set_new(
            json, name, put(json_incref(json_object_get(json, name)), path + size, control, code));
        return json;
    }
    json = json ? json : json_array();
    if (path[size])
        json_array_append_new(json, put(NULL, path + size, control, code));
    while (!path[size] && code)
        json_array_append_new(json, scalar_of(control, text_next_item(&code, ' ')));
    return json;
}

bool json_code_encode(struct buffer *out, const struct control *control,
                      const struct values *values)
{
    const struct command *read = control_first_read(control);
    json_auto_t *document = NULL;
    for (size_t i = 0; i < read->answer_count; i++) {
        const struct control *part = read->answers[i].control;
        LOCAL_BUFFER(code);
        if (part->json_path &&
            value_code_encode(&code, part, WIRE_REPLY, values_find(values, part)) && code.size > 0)
            document = put(document, part->json_path, part, (char *)code.data);
    }
    LOCAL_TEXT(text) =
        json_dumps(document, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    buffer_add_text(out, text ? text : "");
    return text != NULL;
}
