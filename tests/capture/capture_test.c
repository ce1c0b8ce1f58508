/* The capture format: what the writer gives, and what the reader takes. */
#include "support/testing.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "capture/reader.h"
#include "capture/writer.h"
#include "model/catalog.h"

#define HEADER "# projcon capture\n# format: 1\n# model: raw\n"
#define WHEN "2026-01-31T14:02:11.482113Z"
#define WHEN_USEC ((usec)1769868131482113)

static atomic_int close_failure;

/* Replaces the C library's: no local file system fails in close(), as NFS does over a quota. */
int close(int fd)
{
    int result = (int)syscall(SYS_close, fd);
    int failure = atomic_exchange(&close_failure, 0);
    errno = failure ? failure : errno;
    return failure ? -1 : result;
}

static struct capture *open_raw(const char *path, struct error *error)
{
    struct model *model = catalog_open(TOP_SRCDIR "/data/models/raw.ini", error);
    assert_non_null(model);
    struct capture *capture = capture_open(path, model, "a link", error);
    model_free(model);
    return capture;
}

/* capture_close() alone does not wait for a slow machine. */
static void finish(struct capture *capture)
{
    struct error error;
    capture_close(capture, NULL);
    if (!capture_finish_all(&error))
        fail_msg("%s", error.message);
}

static void write_frame(struct capture *capture, struct span bytes)
{
    struct error error;
    struct record record = record_event(RECORD_SENT, WHEN_USEC, "a # meaning", "a\nwarning");
    record.bytes = bytes;
    capture_append(capture, &record);
    assert_int_not_equal(capture_check(capture, &error), CAPTURE_FAILED);
}

static struct capture_reader *open_reader(const char *path)
{
    struct error error;
    struct capture_reader *reader = capture_reader_open(path, NULL, NULL, &error);
    assert_non_null(reader);
    return reader;
}

static void expect(struct capture_reader *reader, enum capture_found found, const char *message)
{
    struct error error = {0};
    assert_int_equal(capture_reader_next(reader, &error), found);
    assert_contains(error.message, message);
}

static void expect_frame(struct capture_reader *reader, struct span bytes)
{
    expect(reader, CAPTURE_RECORD, "");
    assert_bytes(reader->line.record.bytes, bytes);
    assert_int_equal(reader->line.record.time, WHEN_USEC);
}

static void expect_end(struct capture_reader *reader)
{
    expect(reader, CAPTURE_END, "");
    capture_reader_close(reader);
}

static void every_pair_of_bytes_comes_back(void **state)
{
    (void)state;
    const char *const hard[] = {" ", " # x ", "#", "a  ", "<CR>", "\\r", "x \\cut", "\xC2\xA0"};
    const char *path = scratch_path("pairs.cap");
    struct error error;
    struct capture *capture = open_raw(path, &error);
    for (unsigned pair = 0; pair <= UINT16_MAX; pair++)
        write_frame(capture, (struct span){(uint8_t[]){(uint8_t)(pair >> 8), (uint8_t)pair}, 2});
    for (size_t i = 0; i < COUNT_OF(hard); i++)
        write_frame(capture, span_of(hard[i]));
    finish(capture);

    struct capture_reader *reader = open_reader(path);
    expect(reader, CAPTURE_HEADER, "");
    assert_string_equal(reader->header.model, "raw");
    assert_string_equal(reader->header.link, "a link");
    for (unsigned pair = 0; pair <= UINT16_MAX; pair++)
        expect_frame(reader, (struct span){(uint8_t[]){(uint8_t)(pair >> 8), (uint8_t)pair}, 2});
    for (size_t i = 0; i < COUNT_OF(hard); i++)
        expect_frame(reader, span_of(hard[i]));
    expect_end(reader);
}

static void a_cut_line_stays_cut_after_an_append(void **state)
{
    (void)state;
    const char *path = scratch_file("cut.cap", BYTES(HEADER WHEN " < 00vLE01"));
    struct error error;
    struct capture *capture = open_raw(path, &error);
    write_frame(capture, BYTES("%1POWR ?\r"));
    finish(capture);
    assert_contains(file_text(path), "\n" WHEN " > %1POWR ?\\r ");

    struct capture_reader *reader = open_reader(path);
    expect(reader, CAPTURE_HEADER, "");
    expect(reader, CAPTURE_CUT_LINE, "cut.cap:4: ");
    expect(reader, CAPTURE_HEADER, "");
    expect_frame(reader, BYTES("%1POWR ?\r"));
    expect_end(reader);
}

static void a_cut_is_known_behind_an_editors_spaces(void **state)
{
    (void)state;
    struct capture_reader *reader =
        open_reader(scratch_file("spaces.cap", BYTES(HEADER WHEN " < 12 \\cut  \r\n")));
    expect(reader, CAPTURE_HEADER, "");
    expect(reader, CAPTURE_CUT_LINE, "cut short");
    expect_end(reader);
}

static void no_cut_gives_a_wrong_frame(void **state)
{
    (void)state;
    struct span whole = BYTES(HEADER WHEN " < 12\\x2034\\r  # 12 34\n");
    for (size_t size = strlen("# projcon capture"); size <= whole.size; size++) {
        struct capture_reader *reader =
            open_reader(scratch_file("part.cap", span_head(whole, size)));
        struct error error;
        for (enum capture_found found;
             (found = capture_reader_next(reader, &error)) != CAPTURE_END;) {
            assert_true(found != CAPTURE_BAD_LINE && found != CAPTURE_FAILURE);
            if (found == CAPTURE_RECORD)
                assert_bytes(reader->line.record.bytes, BYTES("12 34\r"));
        }
        capture_reader_close(reader);
    }
}

static void another_kind_of_file_is_left_alone(void **state)
{
    (void)state;
    const char *path = scratch_file("room.ini", BYTES("[snapshot]\n"));
    struct error error;
    assert_null(open_raw(path, &error));
    assert_contains(error.message, "is not a capture");
    assert_string_equal(file_text(path), "[snapshot]\n");
}

static void a_full_disk_is_reported(void **state)
{
    (void)state;
    struct error error;
    if (access("/dev/full", W_OK) != 0)
        skip();
    assert_null(open_raw("/dev/full", &error));
    assert_contains(error.message, "No space left");
}

static void a_failure_in_close_is_reported(void **state)
{
    (void)state;
    struct error error;
    struct capture *capture = open_raw(scratch_path("quota.cap"), &error);
    atomic_store(&close_failure, EDQUOT);
    assert_false(capture_close(capture, &error));
    assert_false(capture_finish_all(&error));
    assert_contains(error.message, "quota.cap: Disk quota exceeded");
}

static void files_from_other_systems_read_the_same(void **state)
{
    (void)state;
    const char *const files[] = {
        "\xEF\xBB\xBF# projcon capture\r\n# format: 1\r\n# model: raw\r\n" WHEN " > a b\\r\r\n",
        "# projcon capture\r# format: 1\r# model: raw\r" WHEN " > a b\\r\r",
        "\n" HEADER "# added later: 1\n\n  " WHEN "\t>  a b\\r\t# x \n\n",
        HEADER "2026-01-31 15:32:11,482113999+01:30 > a b<CR>",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        struct capture_reader *reader = open_reader(scratch_file("other.cap", span_of(files[i])));
        expect(reader, CAPTURE_HEADER, "");
        expect_frame(reader, BYTES("a b\r"));
        expect_end(reader);
    }
}

static void bad_lines_are_named_and_passed(void **state)
{
    (void)state;
    struct buffer file = {0};
    buffer_add(&file, BYTES(HEADER "2026-02-30T14:02:11Z > a\n" WHEN " ? a\n" WHEN " > \\q\n" WHEN
                                   " >\n" WHEN " > a\0b\n"));
    buffer_printf(&file, WHEN " > %0641d\n" WHEN " > %0400000d\r\n" WHEN " > ok\n", 0, 0);
    struct capture_reader *reader = open_reader(scratch_file("bad.cap", buffer_span(&file)));
    expect(reader, CAPTURE_HEADER, "");
    expect(reader, CAPTURE_BAD_LINE, "bad.cap:4: '2026-02-30T14:02:11Z > a' is not a time");
    expect(reader, CAPTURE_BAD_LINE, "bad.cap:5: after the time");
    expect(reader, CAPTURE_BAD_LINE, "bad.cap:6: bad escape");
    expect(reader, CAPTURE_BAD_LINE, "bad.cap:7: a frame has 1 to 640 bytes");
    expect(reader, CAPTURE_BAD_LINE, "bad.cap:8: the line holds a NUL");
    expect(reader, CAPTURE_BAD_LINE, "this one has 641");
    expect(reader, CAPTURE_BAD_LINE, "bad.cap:10: the line is over");
    expect_frame(reader, BYTES("ok"));
    expect_end(reader);
    buffer_free(&file);
}

static void what_cannot_be_read_is_refused_by_name(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"# projcon capture\n# format: 2\n", ":2: this capture has format 2"},
        {"# projcon capture\n# format: 1\n" WHEN " > a\n", ":1: this header gives no model"},
        {HEADER "# line: fast\n", ":4: "},
        {"[snapshot]\n", ":1: not a capture"},
        {"\xFF\xFE#", "UTF-16"},
        {"", "is not a capture"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct capture_reader *reader = open_reader(scratch_file("no.cap", span_of(cases[i][0])));
        expect(reader, CAPTURE_FAILURE, cases[i][1]);
        capture_reader_close(reader);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pair_of_bytes_comes_back),
        cmocka_unit_test(a_cut_line_stays_cut_after_an_append),
        cmocka_unit_test(a_cut_is_known_behind_an_editors_spaces),
        cmocka_unit_test(no_cut_gives_a_wrong_frame),
        cmocka_unit_test(another_kind_of_file_is_left_alone),
        cmocka_unit_test(a_full_disk_is_reported),
        cmocka_unit_test(a_failure_in_close_is_reported),
        cmocka_unit_test(files_from_other_systems_read_the_same),
        cmocka_unit_test(bad_lines_are_named_and_passed),
        cmocka_unit_test(what_cannot_be_read_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
