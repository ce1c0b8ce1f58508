#include "base/escape.h"
#include "model/request.h"
#include "output/trace_text.h"
#include "ui/console/console.h"
#include "ui/console/editor.h"
#include "ui/console/mask_input.h"

enum {
    MAX_MEANING_WIDTH = 46,
    CURSOR_ROOM = 4, /* columns that stay visible after the cursor in a long line */
};

/* In columns above the line, over whatever is there. */
static void draw_matches(const struct suggestions *matches, struct rect room)
{
    int word_width = 0;
    int meaning_width = 0;
    for (size_t i = 0; i < matches->count; i++) {
        word_width = int_max(word_width, text_width(matches->items[i].text) + 2);
        meaning_width = int_max(meaning_width, text_width(matches->items[i].meaning) + 2);
    }
    int count = (int)matches->count;
    int inner_width = room.width - 3;
    int max_rows = room.height - 2;
    int columns =
        int_max(inner_width / (word_width + int_min(meaning_width, MAX_MEANING_WIDTH)), 1);
    if (columns * max_rows < count)
        columns = int_max(columns, inner_width / (word_width + MAX_MEANING_WIDTH / 2));
    int rows = int_min((count + columns - 1) / columns, max_rows);
    int width = inner_width / columns;
    struct rect box = {room.x, room.y + max_rows - rows, room.width, rows + 2};
    draw_box(box, STYLE_ACCENT);
    for (int i = 0; i < count && i < rows * columns; i++) {
        struct pen pen = {rect_inset(box, 1, 1), 1 + i / rows * width, i % rows};
        pen_fit(&pen, STYLE_STRONG, matches->items[i].text, int_min(word_width, width));
        pen_fit(&pen, STYLE_FAINT, matches->items[i].meaning, width - word_width - 1);
    }
    struct pen pen = pen_on_bottom(box);
    if (count > rows * columns)
        pen_printf(&pen, STYLE_BUSY, " %d more: type on, then Tab ", count - rows * columns);
}

static void draw_placeholder(const struct model *model, struct pen pen)
{
    LOCAL_BUFFER(probe);
    pen.x = 1;
    if (model->framing.is_binary) {
        pen_put(&pen, STYLE_FAINT, "Type a frame in hex, a word such as power and Tab, or :help");
    } else if (model->probe) {
        escape_bytes(&probe, pattern_lead(&model->probe->request, span_of("")));
        pen_printf(&pen, STYLE_FAINT, "Type a frame such as %s, or :help", buffer_text(&probe));
    } else {
        pen_put(&pen, STYLE_FAINT, "Type text to send, :hex BYTES, or :help");
    }
}

/* Nobody can read hex, so what Enter would do stands behind it. */
static void draw_meaning(struct pen *pen, const struct model *model, const char *line)
{
    struct frame frame;
    struct fields fields;
    const struct command *command =
        model->framing.is_binary && request_from_line(&frame, model, line, &(struct error){0})
            ? request_decode(model, frame_span(&frame), &fields)
            : NULL;
    if (!command)
        return;
    LOCAL_BUFFER(meaning);
    trace_describe_request(&meaning, command, &fields);
    pen_printf(pen, STYLE_FAINT, "   %s", buffer_text(&meaning));
}

void console_draw(struct pane *pane, struct rect box)
{
    const struct console *console = pane->own;
    const struct state *state = pane->projector->state;
    bool has_focus = shell_has_focus(pane);
    struct pen pen = pen_in((struct rect){box.x + 2, box.y + box.height - 2, box.width - 3, 1});
    LOCAL_TEXT(line) = mask_input(state ? state->model : NULL, editor_line());
    LOCAL_TEXT(head) = xstrndup(line, editor_point());
    pen_put(&pen, has_focus ? STYLE_KEY : STYLE_FAINT, editor_prompt());
    pen = pen_in(
        (struct rect){pen.area.x + pen.x, pen.area.y, int_max(pen.area.width - pen.x, 1), 1});
    if (has_focus && !console->was_used && !*line && state)
        draw_placeholder(state->model, pen);
    int point = text_width(head);
    int shift = int_max(point + CURSOR_ROOM - pen.area.width, 0);
    pen.x = -shift;
    pen_put(&pen, console->held.size > 0 ? STYLE_SELECTED : STYLE_STRONG, line);
    if (state)
        draw_meaning(&pen, state->model, line);
    pen.x = 0;
    pen_put(&pen, STYLE_FAINT, shift > 0 ? glyph(GLYPH_MORE) : "");
    pen.x = point - shift;
    if (has_focus)
        draw_cursor(&pen);
    if (has_focus && console->matches.count > 0)
        draw_matches(&console->matches, (struct rect){box.x, 1, box.width, pen.area.y - 1});
}
