/* A result prints the user's format alone, or keeps its parts when it has nowhere to print. */
#include "support/testing.h"

#include <locale.h>

#include "output/result.h"

static void print(void *printed, const char *lines)
{
    buffer_add_text(printed, lines);
}

static void fill(struct result *result)
{
    struct table table = {0};
    TABLE_ADD(&table, "Power", "on");
    result_add_text(result, "bell\a");
    result_add_table(result, &table);
    result_set_document(result, json_pack("[i]", 1));
    result_finish(result);
}

static void check_printed(enum output_format format, const char *expected)
{
    struct buffer printed = {0};
    struct result result = {.printer = {.format = format, .print = print, .context = &printed}};
    fill(&result);
    assert_string_equal(buffer_text(&printed), expected);
    assert_int_equal(result.part_count, 0);
    result_free(&result);
    buffer_free(&printed);
}

static void only_the_wanted_format_is_printed(void **state)
{
    (void)state;
    check_printed(FORMAT_TEXT, "bell\\x07\nPower  on\n");
    check_printed(FORMAT_JSON, "[\n  1\n]\n");
}

static void a_collected_result_keeps_its_table_and_its_document(void **state)
{
    (void)state;
    struct result result = {0};
    fill(&result);
    assert_int_equal(result.part_count, 2);
    assert_string_equal(result.parts[0].lines, "bell\\x07\n");
    assert_string_equal(result.parts[1].table.rows[0].cells[1], "on");
    assert_int_equal(json_array_size(result.document), 1);
    result_free(&result);
}

static void an_unfinished_result_is_its_shape_with_the_problem(void **state)
{
    (void)state;
    struct result result = {0};
    result_set_shape(&result, json_pack("{s:n, s:[]}", "reason", "frames"), "reason");
    error_set(&result.problem, "cancelled");
    result_finish(&result);
    assert_int_equal(json_object_size(result.document), 2);
    assert_string_equal(json_string_value(json_object_get(result.document, "reason")), "cancelled");
    result_free(&result);
}

static void a_wide_character_takes_two_columns(void **state)
{
    (void)state;
    struct table table = {0};
    LOCAL_BUFFER(text);
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    TABLE_ADD(&table, "\xE5\xAE\xA4", "on");
    TABLE_ADD(&table, "a", "off");
    table_format(&text, &table, 0);
    assert_string_equal(buffer_text(&text), "\xE5\xAE\xA4  on\na   off\n");
    table_free(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wide_character_takes_two_columns),
        cmocka_unit_test(only_the_wanted_format_is_printed),
        cmocka_unit_test(a_collected_result_keeps_its_table_and_its_document),
        cmocka_unit_test(an_unfinished_result_is_its_shape_with_the_problem),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
