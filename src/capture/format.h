/* What the writer and the reader of captures agree on. Every later version must read these. */
#ifndef CAPTURE_FORMAT_H
#define CAPTURE_FORMAT_H

#include "protocol/record.h"

#define CAPTURE_TITLE "# projcon capture"
#define CAPTURE_BOM "\xEF\xBB\xBF"
/* Put after a line that was found unfinished. No escaped frame can end in it. */
#define CAPTURE_CUT " \\cut"
/* Starts the comment of a frame, before the number of the damaged byte. */
#define CAPTURE_PARITY_ERROR "parity-error="

/* The word after a line's time. */
struct capture_mark {
    const char *word;
    enum record_kind kind;
    bool has_bytes;  /* else the rest of the line is text */
    bool is_warning; /* its text is the record's warning */
};

/* NULL for a word that is no mark. */
const struct capture_mark *capture_mark_named(struct span word);
const struct capture_mark *capture_mark_of(const struct record *record);

#endif
