#include "capture/parse.h"

#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"
#include "capture/format.h"

#define BLANKS " \t"
#define DAYS_BEFORE_1970 719469
#define MAX_TIMEOUT_MS 86400000L
#define NO_NUMBER 10000 /* too large for any part of a time */

char *capture_parse_trim(char *text)
{
    text += strspn(text, BLANKS);
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        length--;
    text[length] = '\0';
    return text;
}

/* Takes exactly `digits` digits, and then one of `followers` unless that is NULL. */
static int take_number(char **at, size_t digits, const char *followers)
{
    int number = 0;
    for (size_t i = 0; i < digits; i++, (*at)++) {
        if (**at < '0' || **at > '9')
            return NO_NUMBER;
        number = number * 10 + (**at - '0');
    }
    return !followers || (**at && strchr(followers, *(*at)++)) ? number : NO_NUMBER;
}

static int64_t days_since_1970(int year, int month, int day)
{
    /* Years that start in March end with their leap day. */
    int64_t years = year - (month <= 2);
    int64_t months = (month + 9) % 12;
    return years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day -
           DAYS_BEFORE_1970;
}

static usec take_fraction(char **at)
{
    usec fraction = 0;
    if (**at != '.' && **at != ',')
        return 0;
    (*at)++;
    for (usec unit = SECOND / 10; **at >= '0' && **at <= '9'; unit /= 10)
        fraction += unit * (*(*at)++ - '0');
    return fraction;
}

static bool take_time(char **at, usec *time)
{
    int year = take_number(at, 4, "-");
    int month = take_number(at, 2, "-");
    int day = take_number(at, 2, "Tt ");
    int hour = take_number(at, 2, ":");
    int minute = take_number(at, 2, ":");
    int second = take_number(at, 2, NULL);
    usec fraction = take_fraction(at);
    char zone = **at;
    if (year > 9999 || month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 ||
        second > 60 || !zone || !strchr("Zz+-", *(*at)++))
        return false;
    bool has_offset = zone == '+' || zone == '-';
    int zone_hours = has_offset ? take_number(at, 2, ":") : 0;
    int zone_minutes = has_offset ? take_number(at, 2, NULL) : 0;
    int minutes_east = (zone_hours * 60 + zone_minutes) * (zone == '-' ? -1 : 1);
    int64_t days = days_since_1970(year, month, day);
    *time = (((days * 24 + hour) * 60 + minute - minutes_east) * 60 + second) * SECOND + fraction;
    return zone_hours < 24 && zone_minutes < 60 &&
           days < days_since_1970(year + month / 12, month % 12 + 1, 1) && *time >= 0 &&
           *time < days_since_1970(10000, 1, 1) * 24 * 3600 * SECOND;
}

/* Ends `text` where its comment starts, and returns the comment, or NULL. */
static char *split_comment(char *text)
{
    char *mark = strchr(text, '#');
    while (mark && mark > text && mark[-1] != ' ' && mark[-1] != '\t')
        mark = strchr(mark + 1, '#');
    if (mark)
        *mark++ = '\0';
    return mark;
}

static const char *keep_text(struct capture_line *line, char *text)
{
    buffer_clear(&line->text);
    escape_unprintable(&line->text, span_of(capture_parse_trim(text)));
    return buffer_text(&line->text);
}

static bool parse_frame(struct capture_line *line, char *text, struct error *error)
{
    struct record *record = &line->record;
    char *comment = split_comment(text);
    buffer_clear(&line->bytes);
    if (!unescape(&line->bytes, capture_parse_trim(text), error))
        return false;
    record->bytes = buffer_span(&line->bytes);
    if (record->bytes.size == 0 || record->bytes.size > FRAME_MAX)
        return error_set(error, "a frame has 1 to %d bytes, and this one has %zu", FRAME_MAX,
                         record->bytes.size);
    line->is_usable_if_cut = comment || span_ends(record->bytes, span_of("\r")) ||
                             span_ends(record->bytes, span_of("\n"));
    if (comment &&
        span_starts(span_of(capture_parse_trim(comment)), span_of(CAPTURE_PARITY_ERROR), false)) {
        unsigned long at = strtoul(strchr(comment, '=') + 1, NULL, 10);
        record->parity_error_at = at >= 1 && at <= record->bytes.size ? at : record->bytes.size;
    }
    /* The model cannot explain login or telnet bytes, so their comment serves as their meaning. */
    if (comment && record->kind != RECORD_SENT && record->kind != RECORD_RECEIVED)
        record->meaning = keep_text(line, comment);
    return true;
}

bool capture_parse_line(struct capture_line *line, char *text, struct error *error)
{
    usec time = 0;
    char *at = text;
    if (!take_time(&at, &time))
        return error_set(error, "'%.27s' is not a time such as 2026-01-31T14:02:11.482113Z", text);
    at += strspn(at, BLANKS);
    size_t length = strcspn(at, BLANKS);
    const struct capture_mark *mark =
        capture_format_find_mark((struct span){(uint8_t *)at, length});
    if (!mark)
        return error_set(error, "after the time comes >, < or the name of an event, not '%.*s'",
                         length < 20 ? (int)length : 20, at);
    line->record = record_event(mark->kind, time, "", "");
    line->is_usable_if_cut = true;
    if (mark->has_bytes)
        return parse_frame(line, at + length, error);
    *(mark->is_warning ? &line->record.warning : &line->record.meaning) =
        keep_text(line, at + length);
    return true;
}

static bool parse_format(struct capture_header *header, const char *value, struct error *error)
{
    if (!text_to_long(value, &header->format) || header->format < 1)
        return error_set(error, "the format must be a whole number, not '%.20s'", value);
    return header->format <= CAPTURE_FORMAT ||
           error_set(error,
                     "this capture has format %ld, and this projcon reads up to format %d; "
                     "it needs a newer projcon",
                     header->format, CAPTURE_FORMAT);
}

static bool parse_line_settings(struct line_settings *line, char *value, struct error *error)
{
    *line = LINE_DEFAULT;
    return line_parse_baud(&line->baud, text_next_item(&value, ' '), error) &&
           (!value || line_parse_shape(line, capture_parse_trim(value), error));
}

static bool parse_end(struct capture_header *header, const char *value, struct error *error)
{
    LOCAL_BUFFER(end);
    header->has_end = unescape(&end, value, error);
    frame_set(&header->end, buffer_span(&end));
    return header->has_end;
}

bool capture_parse_header(struct capture_header *header, char *text, struct error *error)
{
    const char *key = text_next_item(&text, ':');
    if (!text)
        return true;
    char *value = capture_parse_trim(text);
    if (text_alike(key, "format"))
        return parse_format(header, value, error);
    if (text_alike(key, "line"))
        return parse_line_settings(&header->line, value, error);
    if (text_alike(key, "end"))
        return parse_end(header, value, error);
    if (text_alike(key, "timeout-ms"))
        return (text_to_long(value, &header->timeout_ms) && header->timeout_ms >= 1 &&
                header->timeout_ms <= MAX_TIMEOUT_MS) ||
               error_set(error, "the time-out must be a number of milliseconds, not '%.20s'",
                         value);
    if (text_alike(key, "model"))
        escape_copy(header->model, sizeof header->model, value);
    else if (text_alike(key, "model-file"))
        escape_copy(header->model_file, sizeof header->model_file, value);
    else if (text_alike(key, "frames"))
        header->is_network_form = text_alike(value, "network");
    else if (text_alike(key, "unit-id"))
        escape_copy(header->unit_id, sizeof header->unit_id, value);
    else if (text_alike(key, "link"))
        escape_copy(header->link, sizeof header->link, value);
    return true;
}
