/* A control's value, and how people write it. */
#pragma once

#include "base/buffer.h"
#include "model/model.h"

enum {
    VALUE_CODE_MAX = 512,
    VALUE_TEXT_MAX = VALUE_CODE_MAX + 16, /* room for "unexpected (...)" */
};

/* How a well-framed code differs from those that the model lists. */
enum mismatch {
    MISMATCH_NONE,
    MISMATCH_UNKNOWN,    /* none of the choices */
    MISMATCH_UNEXPECTED, /* outside the range, or of another shape */
};

/* One with a mismatch is "unlisted": it stands where there is no value, to say what came instead.
 * Its text is "unknown (7)" or "unexpected (+77)". Only a list can be a value and have a mismatch
 * too, as in "rgb1 unknown-71". A list with names keeps those in `text` behind its own end, each
 * with a NUL. */
struct value {
    enum mismatch mismatch;
    double number;
    const struct choice *choice;  /* NULL for a number, a text, or a word that the model lacks */
    char text[VALUE_TEXT_MAX];    /* as scripts see it, always printable: "12", "computer1" */
    uint8_t code[VALUE_CODE_MAX]; /* as the unit sent it; empty if it did not come from there */
    size_t code_size;
    struct span set_code; /* with `choice`: the one of its codes that a request carries */
};

/* Where the values of other controls come from. `find` gives NULL for one that is not known. */
struct values {
    const struct value *(*find)(const void *context, const struct control *control);
    const void *context;
};

const struct value *values_find(const struct values *values, const struct control *control);
/* Gives `value` for every control: for filling in a pattern that is about one control. */
struct values values_of_one(const struct value *value);

void value_from_number(struct value *value, const struct control *control, double number);
void value_from_choice(struct value *value, const struct choice *choice);
void value_from_text(struct value *value, const char *text);
/* `code` is printable, and at most VALUE_CODE_MAX long. */
void value_from_unlisted(struct value *value, const struct control *control, struct span code);
/* Steps stop at the unit's own limit, so a range that is not sure need not bound what is asked. */
bool value_takes_any_number(const struct control *control);
/* Reads what a user wants to set. The error shows what is allowed, and never a secret. */
bool value_parse(struct value *value, const struct control *control, const char *text,
                 struct error *error);
/* The same for a value that a unit once had. Where the range varies, that may lie outside it. */
bool value_parse_saved(struct value *value, const struct control *control, const char *text,
                       struct error *error);

bool value_equal(const struct value *a, const struct value *b);
/* Whether the unit may make `held` of `wanted` by rounding. */
bool value_may_round_to(const struct value *wanted, const struct value *held,
                        const struct control *control);
bool value_is(const struct value *value, const char *word);
bool value_is_number(const struct value *value, const struct control *control);
struct span value_code(const struct value *value);

/* For display: "+12", "Computer 1", "1843 h 30 min". Returns `out`. */
const char *value_display(const struct value *value, const struct control *control, char *out,
                          size_t capacity);
#define VALUE_DISPLAY(value, control) \
    value_display(value, control, (char[VALUE_TEXT_MAX]){0}, VALUE_TEXT_MAX)
/* Appends what can be set: "-30 to 30", "on, off". */
void value_describe_allowed(struct buffer *out, const struct control *control);
