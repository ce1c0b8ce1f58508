#include "ui/panes/pane.h"

#include <string.h>

#include "base/text.h"

void pane_scroll(struct pane *pane, int argument)
{
    if (pane->ops->scroll)
        pane->ops->scroll(pane, argument);
    else
        pane->scrolled_rows = int_max(pane->scrolled_rows + argument, 0);
}

bool pane_takes_as_text(const struct pane *pane, int code)
{
    return pane->ops->takes_as_text && pane->ops->takes_as_text(pane, code);
}

bool pane_cancel(struct pane *pane)
{
    return pane->ops->cancel && pane->ops->cancel(pane);
}

void pane_put_reason(struct pen *pen, enum style style, const struct cell *cell, int width)
{
    char brief[sizeof cell->text];
    text_copy(brief, sizeof brief, cell->brief ? cell->brief : cell->text);
    /* Text that is too wide ends at its first comma rather than in the middle of a word. */
    if (text_width(brief) > width)
        brief[strcspn(brief, ",")] = '\0';
    pen_fit(pen, style, brief, width);
}

enum style pane_outcome_style(enum outcome outcome)
{
    return outcome_is_success(outcome) ? STYLE_GOOD : STYLE_BAD;
}

const char *pane_outcome_mark(enum outcome outcome)
{
    return outcome == OUTCOME_CONFIRMED ? glyph(GLYPH_TICK)
           : outcome == OUTCOME_SENT    ? glyph(GLYPH_SENT)
                                        : "!";
}
