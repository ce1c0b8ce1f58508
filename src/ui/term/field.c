#include "ui/term/field.h"

#include <string.h>

#include "base/text.h"
#include "base/utf8.h"

bool field_edit(struct text_field *field, const struct key *key)
{
    size_t length = strlen(field->text);
    if (key_is_printable(key->code) || key->code == K_PASTE) {
        text_format(field->text + length, sizeof field->text - length, "%.*s",
                    (int)strcspn(key->text, "\r\n"), key->text);
    } else if (key->code == K_BACKSPACE) {
        /* Copying into one byte less drops the whole last character, however many bytes it has. */
        char before[sizeof field->text];
        memcpy(before, field->text, sizeof before);
        text_copy(field->text, length > 0 ? length : 1, before);
        memory_wipe(before, sizeof before);
    } else if (key->code == K_CONTROL('U')) {
        *field = (struct text_field){0};
    } else {
        return false;
    }
    return true;
}

void field_draw(const struct text_field *field, struct pen *pen, bool is_hidden)
{
    int width = is_hidden ? (int)utf8_length(field->text) : text_width(field->text);
    struct pen own = pen_in(
        (struct rect){pen->area.x + pen->x, pen->area.y + pen->y, pen->area.width - pen->x, 1});
    own.x = int_min(own.area.width - width - 1, 0);
    if (is_hidden)
        pen_repeat(&own, STYLE_STRONG, "*", width);
    else
        pen_put(&own, STYLE_STRONG, field->text);
    draw_cursor(&own);
    pen->x += own.x;
}
