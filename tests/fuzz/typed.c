/* What people type or paste: notations of bytes, escapes, command lines, values and addresses. */
#include <stdlib.h>
#include <string.h>

#include "base/escape.h"
#include "base/notation/notation.h"
#include "commands/common/assignment.h"
#include "commands/common/subcommand.h"
#include "fuzz/checks.h"
#include "fuzz/draw.h"
#include "fuzz/targets.h"
#include "model/request.h"
#include "output/explain_bytes.h"

static void assert_notation_comes_back(enum notation notation, struct span bytes)
{
    struct buffer text = {0};
    struct interpretations all;
    struct error error;
    bool is_offered = false;
    notation_write(&text, notation, bytes, false);
    check_printable(buffer_text(&text));
    notation_read(&all, buffer_text(&text), &error);
    for (size_t i = 0; i < all.count; i++)
        is_offered |= span_equal(buffer_span(&all.items[i].bytes), bytes);
    if (!is_offered)
        fail_msg("'%s' is not read as what was written", buffer_text(&text));
    interpretations_free(&all);
    buffer_free(&text);
}

static void explain_pasted(const struct model *model, const char *text)
{
    struct interpretations all;
    struct arena arena = {0};
    struct error error;
    if (!notation_read(&all, text, &error))
        check_error(&error);
    for (size_t i = 0; i < all.count; i++) {
        assert_true(all.items[i].bytes.size > 0);
        struct explanation found = explain_bytes(model, buffer_span(&all.items[i].bytes), &arena);
        for (size_t j = 0; j < found.count; j++)
            check_record(NULL, &found.frames[j]);
    }
    arena_free(&arena);
    interpretations_free(&all);
}

void fuzz_pasted(struct span input)
{
    const struct model *model = draw_model(&input);
    char *text = draw_text(input);
    explain_pasted(model, text);
    free(text);
    for (enum notation notation = 0; notation <= NOTATION_ARRAY && input.size > 0; notation++)
        assert_notation_comes_back(notation, input);
}

typedef void escaper(struct buffer *out, struct span bytes);
typedef bool unescaper(struct buffer *out, const char *text, struct error *error);

static void assert_escapes_come_back(escaper *write, unescaper *read, struct span bytes)
{
    struct buffer text = {0};
    struct buffer again = {0};
    struct error error;
    write(&text, bytes);
    check_printable(buffer_text(&text));
    assert_true(read(&again, buffer_text(&text), &error));
    assert_bytes(buffer_span(&again), bytes);
    buffer_free(&text);
    buffer_free(&again);
}

static void read_as_frame(const struct model *model, const char *text)
{
    struct frame frame;
    struct error error;
    if (request_from_line(&frame, model, text, &error))
        assert_in_range(frame.size, model->framing.end.size > 0, FRAME_MAX);
    else
        check_error(&error);
    if (!request_from_hex(&frame, model, text, &error))
        check_error(&error);
}

static void read_as_value(const struct control *control, const char *text)
{
    struct value value;
    struct value again;
    struct error error;
    if (!control || !control_is_writable(control) || control_is_pressed(control))
        return;
    if (!value_parse(&value, control, text, &error)) {
        check_error(&error);
        return;
    }
    check_printable(value.text);
    assert_true(value_parse(&again, control, value.text, &error));
    assert_true(value_equal(&again, &value));
}

/* It is taken apart as a command would, but never run. */
static void read_as_command(const struct model *model, const char *text)
{
    struct options options = {0};
    struct error error;
    bool ok = options_parse_line(&options, text, &error);
    const struct subcommand *subcommand =
        ok && options.words.count ? subcommand_find(options.words.items[0]) : NULL;
    if (!ok || (subcommand && !subcommand_check(subcommand, &options, &error)))
        check_error(&error);
    struct model borrowed = *model;
    struct job job = {.connection = &(struct connection){.model = &borrowed}};
    if (options.words.count > 0) {
        job.arguments = options.words.items + 1;
        job.argument_count = options.words.count - 1;
    }
    struct assignment assignment;
    for (size_t at = 0; ok && assignment_next(&assignment, &job, &at);) {
        const struct control *control = model_require(model, assignment.name, &error);
        if (!control)
            check_error(&error);
        read_as_value(control, assignment.value ? assignment.value : "");
    }
    arena_free(&job.arena);
    options_free(&options);
}

typedef bool address_reader(struct address *address, const char *text, struct error *error);

static void read_as_address(address_reader *read, const char *text)
{
    struct address address;
    struct address again;
    struct error error;
    if (!read(&address, text, &error)) {
        check_error(&error);
        return;
    }
    check_printable(ADDRESS_TEXT(&address));
    if (!read(&again, ADDRESS_TEXT(&address), &error))
        fail_msg("%s", error.message);
    assert_int_equal(again.kind, address.kind);
    assert_string_equal(again.name, address.name);
    assert_int_equal(again.port, address.port);
}

void fuzz_typed(struct span input)
{
    const struct model *model = draw_model(&input);
    const struct control *control = draw_control(&input, model);
    char *text = draw_text(input);
    assert_escapes_come_back(escape_bytes, unescape, input);
    assert_escapes_come_back(escape_hex, unescape_hex, input);
    read_as_frame(model, text);
    read_as_value(control, text);
    read_as_command(model, text);
    read_as_address(address_parse, text);
    read_as_address(address_parse_side, text);
    free(text);
}
