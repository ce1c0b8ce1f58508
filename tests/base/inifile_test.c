#include "support/testing.h"

#include "base/buffer.h"
#include "base/inifile.h"
#include "base/textfile.h"

static void assert_value(struct span content, const char *expected)
{
    struct inifile file;
    struct error error;
    if (!inifile_parse(&file, content, "f.ini", &error))
        fail_msg("%s", error.message);
    const struct ini_entry *entry = ini_find(inifile_section(&file, "s"), "k");
    assert_string_equal(entry ? entry->value : "(missing)", expected);
    inifile_free(&file);
}

static void assert_refused(struct span content, const char *message)
{
    struct inifile file;
    struct error error;
    assert_false(inifile_parse(&file, content, "f.ini", &error));
    assert_contains(error.message, message);
    inifile_free(&file);
}

static void every_way_of_saving_gives_the_same_value(void **state)
{
    (void)state;
    assert_value(BYTES("[s]\nk=\xC3\xA9"), "é");
    assert_value(BYTES("\xEF\xBB\xBF[s]\r\nk = \xC3\xA9\r\n"), "é");
    assert_value(BYTES("[S]\rK = \xE9\r"), "é");
    assert_value(BYTES("\xFF\xFE[\0s\0]\0\n\0k\0=\0\xE9\0"), "é");
    assert_value(BYTES("\xFE\xFF\0[\0s\0]\0\n\0k\0=\0\xE9"), "é");
    assert_value(BYTES("[\0s\0]\0\n\0k\0=\0\xE9\0"), "é");
    assert_value(BYTES("  [ s ] ; c\n\n a = 1\n\t k \xC2\xA0=  é  # c\n"), "é");
}

static void values_keep_what_frames_hold(void **state)
{
    (void)state;
    assert_value(BYTES("[s]\nk = \" a ;b \" ; c"), " a ;b ");
    assert_value(BYTES("[s]\nk = \u201Con\u201D"), "on");
    assert_value(BYTES("[s]\nk = a=\", b;c"), "a=\", b;c");
    assert_value(BYTES("[s]\nk = #"), "#");
    assert_value(BYTES("[s]\nk = a, ; c\n; c\n  b"), "a, b");
}

static void a_long_value_is_read_whole(void **state)
{
    (void)state;
    struct buffer content = {0};
    buffer_printf(&content, "[s]\n;%0900d\nk=%0900d", 0, 1);
    assert_value(buffer_span(&content), buffer_text(&content) + content.size - 900);
    buffer_free(&content);
}

static void mistakes_name_their_line(void **state)
{
    (void)state;
    assert_refused(BYTES("[s]\nk=1\n[S]\nK=2"), "f.ini:4: duplicate key 'K'");
    assert_refused(BYTES("[s]\na=1,\n2\nbright"), "f.ini:4: expected 'name = value'");
    assert_refused(BYTES("\n[set"), "f.ini:2: the section name has no closing ]");
    assert_refused(BYTES("k=1"), "f.ini:1: this setting stands before any [section]");
    assert_refused(BYTES("[s]\nk=1,"), "f.ini:2: the value ends in a comma");
    assert_refused(BYTES("[s]\nk=\"Room 1"), "f.ini:2: the file ends inside a quoted value");
    assert_refused(BYTES("[s]\nk=\0"), "f.ini:2: a NUL byte");
    assert_refused(BYTES("\xFF\xFE[\0s\0]\0\n\0k"), "f.ini:2: the file is cut off");
}

static void a_file_over_the_limit_is_refused(void **state)
{
    (void)state;
    static const uint8_t large[TEXTFILE_LIMIT + 1];
    struct inifile file;
    struct error error;
    assert_false(
        inifile_read(&file, scratch_file("large", (struct span){large, sizeof large}), &error));
    assert_contains(error.message, "1 MiB");
    inifile_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_of_saving_gives_the_same_value),
        cmocka_unit_test(values_keep_what_frames_hold),
        cmocka_unit_test(a_long_value_is_read_whole),
        cmocka_unit_test(mistakes_name_their_line),
        cmocka_unit_test(a_file_over_the_limit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
