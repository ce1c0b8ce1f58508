/* Spreadsheets as people save them, and CSV as we write it. */
#include "support/testing.h"

#include "base/csv_text.h"
#include "commands/site/sheet.h"

/* "LINE name: key=value key=value" for each row, or the error. */
static const char *rows_of(struct span content)
{
    static struct buffer text;
    struct inifile file;
    struct error error;
    buffer_clear(&text);
    if (!sheet_read(&file, scratch_file("rooms.csv", content), &error)) {
        buffer_add_text(&text, error.message);
        file.section_count = 0;
    }
    for (const struct ini_section *row = file.sections; row < file.sections + file.section_count;
         row++) {
        buffer_printf(&text, "%zu %s:", row->line, row->name);
        for (size_t i = 0; i < row->entry_count; i++)
            buffer_printf(&text, " %s=%s", row->entries[i].key, row->entries[i].value);
        buffer_add_byte(&text, '\n');
    }
    inifile_free(&file);
    return buffer_text(&text);
}

static void each_separator_and_encoding_gives_the_same_rows(void **state)
{
    (void)state;
    const struct span files[] = {
        BYTES("name,port\nCaf\xC3\xA9,10.0.0.1"),
        BYTES("\xEF\xBB\xBF\"NAME\";\"Port\"\r\n\"Caf\xC3\xA9\";\"10.0.0.1\"\r\n"),
        BYTES("Name\tPort:\r Caf\xE9 \t10.0.0.1\r"),
        BYTES("\xFF\xFEn\0a\0m\0e\0\t\0p\0o\0r\0t\0\r\0\n\0C\0a\0f\0\xE9\0\t\0"
              "1\0"
              "0\0.\0"
              "0\0.\0"
              "0\0.\0"
              "1\0"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_string_equal(rows_of(files[i]), "2 Caf\xC3\xA9: port=10.0.0.1\n");
}

static void titles_empty_rows_and_extra_columns_are_passed_over(void **state)
{
    (void)state;
    assert_string_equal(
        rows_of(
            BYTES("sep=;\nNorth wing, 2nd fix;;\n\nAsset;Name;State;Port;Read only?;Group;Lens\n"
                  ";;;;;;\n17;Hall;fitted;/dev/ttyUSB0;yes;\"a;b\";12\" zoom\n\n"
                  "\"two\nlines\";Lab;;lab-pj.example\n19;;ordered\n20;Gym;;gym:4352;;;;\n")),
        "6 Hall: port=/dev/ttyUSB0 read-only=yes groups=a;b\n"
        "8 Lab: port=tcp://lab-pj.example\n"
        "11 Gym: port=gym:4352\n");
}

static void a_lone_number_does_not_become_a_host(void **state)
{
    (void)state;
    assert_string_equal(rows_of(BYTES("name,port\na,4352\n")), "2 a: port=4352\n");
}

static void an_installer_s_own_titles_are_understood(void **state)
{
    (void)state;
    assert_string_equal(rows_of(BYTES("Room,IP Address,Port,Read-only (yes/no)\n"
                                      "a,10.0.0.1,4352,yes\nb,10.0.0.2\nc,pj-3,23\n"
                                      "d,10.0.0.4,/dev/ttyS0\ne,fe80::1,4352\n")),
                        "2 a: port=10.0.0.1:4352 room=a read-only=yes\n"
                        "3 b: port=10.0.0.2 room=b\n"
                        "4 c: port=pj-3:23 room=c\n"
                        "5 d: port=/dev/ttyS0 room=d\n"
                        "6 e: port=[fe80::1]:4352 room=e\n");
}

static void read_only_is_found_however_it_is_titled(void **state)
{
    (void)state;
    static const char *const titles[] = {"\"Read\nonly\"",       "Read\xC2\xA0only",
                                         "Read\xE2\x80\x93only", "Read only Y/N",
                                         "*Read only",           "Is read-only?"};
    for (size_t i = 0; i < COUNT_OF(titles); i++) {
        LOCAL_TEXT(content) = xasprintf("name,port,%s\na,10.0.0.1,yes\n", titles[i]);
        assert_contains(rows_of(span_of(content)), " a: port=10.0.0.1 read-only=yes\n");
    }
}

static void a_column_with_a_further_word_is_another_column(void **state)
{
    (void)state;
    assert_string_equal(rows_of(BYTES("Name,Name (contact),IP (old),IP,Port (switch)\n"
                                      "a,b,10.0.0.9,10.0.0.1,12\n")),
                        "2 a: port=10.0.0.1\n");
    assert_string_equal(rows_of(BYTES("name,ip,port\na,10.0.0.1,A12\n")), "2 a: port=A12\n");
}

static void a_stray_quote_loses_no_row(void **state)
{
    (void)state;
    const struct span files[] = {
        BYTES("name,port,note\na,10.0.0.1,\"big\" one\nb,10.0.0.2,x\nc,10.0.0.3,\"y\"\n"),
        BYTES("name;port;note\na;/dev/ttyS0;\"\nb;pj-2;\"\n"),
        BYTES("name,port,work\na,hall,\"\nb,lab,\"\n"),
        BYTES("name,work,port,model\na,\",,pjlink\nb,\",10.0.0.2,pjlink\n"),
        BYTES("name,place,port,work\na,North,10.0.0.1,\"\nb,\"North, 2\",10.0.0.2,\n"),
        BYTES("North wing\nname,port,\"work\na,10.0.0.1,12\" lens\"\nb,10.0.0.2\n"),
        BYTES("floor,name,port\n\",a,10.0.0.1\n\",b,10.0.0.2\n"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_contains(rows_of(files[i]), "rooms.csv:2: a quote joins this row to the next");
    assert_string_equal(rows_of(BYTES("name,port,work\na,10.0.0.1,\"new lamp\nHDMI1, HDMI2, ok.\n"
                                      "10.0.0.9 before\"\n")),
                        "2 a: port=10.0.0.1\n");
}

static void a_stray_separator_cannot_lift_read_only(void **state)
{
    (void)state;
    const struct span files[] = {
        BYTES("name,port,groups,read only\na,10.0.0.1,north,,yes\n"),
        BYTES("name,port,groups,read only,,\na,10.0.0.1,north,,yes\n"),
        BYTES("name,port,groups,read only,work\na,10.0.0.1,north,,yes,\n"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        assert_contains(rows_of(files[i]), "rooms.csv:2: 'yes' stands one cell after read-only");
    assert_string_equal(rows_of(BYTES("name,port,read only,ceiling\na,10.0.0.1,,yes\n")),
                        "2 a: port=10.0.0.1\n");
    assert_string_equal(rows_of(BYTES("name,port\na,10.0.0.1,a remark\n")), "2 a: port=10.0.0.1\n");
}

static void a_mistake_is_named_with_its_line(void **state)
{
    (void)state;
    assert_contains(rows_of(BYTES("room,address\na,b\n")), "rooms.csv:1: there is no header");
    assert_contains(rows_of(BYTES("")), "rooms.csv:1: there is no header");
    assert_contains(rows_of(BYTES("x\nname,port,Port\n")), ":2: two columns are titled 'port'");
    assert_contains(rows_of(BYTES("name,port\na,b\n\"c,d\ne,f\n")), ":3: a quote is never closed");
}

static void a_password_is_refused_and_not_repeated(void **state)
{
    (void)state;
    const char *text = rows_of(BYTES("name,port,Web password\na,h,\nb,h,hunter2\n"));
    assert_contains(text, ":3: a list must not hold a password");
    assert_lacks(text, "hunter2");
    assert_string_equal(rows_of(BYTES("name,port,Password file\na,h,a.txt\n")),
                        "2 a: port=tcp://h password-file=a.txt\n");
}

static void no_cell_that_is_written_is_a_formula(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"=1+1", "'=1+1"},       {"+1", "'+1"},      {"-A1", "'-A1"},
        {"@SUM(1)", "'@SUM(1)"}, {" =1", "' =1"},    {"\t=1", "\"'\t=1\""},
        {"a;=1", "\"a;'=1\""},   {"a,b", "\"a,b\""}, {"12\" lens", "\"12\"\" lens\""},
        {"a-b=c", "a-b=c"},      {"", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LOCAL_BUFFER(cell);
        csv_text_add_cell(&cell, cases[i][0]);
        assert_string_equal(buffer_text(&cell), cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_separator_and_encoding_gives_the_same_rows),
        cmocka_unit_test(titles_empty_rows_and_extra_columns_are_passed_over),
        cmocka_unit_test(a_lone_number_does_not_become_a_host),
        cmocka_unit_test(an_installer_s_own_titles_are_understood),
        cmocka_unit_test(read_only_is_found_however_it_is_titled),
        cmocka_unit_test(a_column_with_a_further_word_is_another_column),
        cmocka_unit_test(a_stray_quote_loses_no_row),
        cmocka_unit_test(a_stray_separator_cannot_lift_read_only),
        cmocka_unit_test(a_mistake_is_named_with_its_line),
        cmocka_unit_test(a_password_is_refused_and_not_repeated),
        cmocka_unit_test(no_cell_that_is_written_is_a_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
