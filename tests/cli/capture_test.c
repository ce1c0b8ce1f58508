/* --capture on a file that is full, slow or stalled. */
#include "support/testing.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "support/peers.h"
#include "support/seat.h"

#define F10 "\x1B[21~"
#define HEADER "# projcon capture\n# format: 1\n# model: raw\n"

enum {
    FILE_LIMIT = 64 * 1024,
    /* Each byte of a frame takes four in the capture. */
    FRAME_SIZE = 250,
    FRAMES_TO_FILL_A_PIPE = 300,
    FRAMES_TO_FILL_THE_QUEUE = 9000,
};

struct tap {
    struct process process;
    int control;
    int projector;
};

static void limit_file_size(void)
{
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){FILE_LIMIT, FILE_LIMIT});
}

/* It has room for a header and little more. */
static const char *nearly_full_capture(void)
{
    struct buffer text = {0};
    buffer_printf(&text, HEADER "#%*s\n", FILE_LIMIT - (int)strlen(HEADER) - 170, "");
    const char *path = scratch_file("full.cap", buffer_span(&text));
    buffer_free(&text);
    return path;
}

static const char *new_fifo(const char *name)
{
    const char *path = scratch_path(name);
    assert_int_equal(mkfifo(path, 0600), 0);
    return path;
}

static int open_reader(const char *fifo)
{
    int reader = open(fifo, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    assert_true(reader >= 0);
    return reader;
}

/* False at the end of the file. */
static bool read_some(int reader, struct buffer *text)
{
    uint8_t bytes[4096];
    assert_true(peer_is_ready(reader, POLLIN, TEST_TIMEOUT));
    ssize_t size = read(reader, bytes, sizeof bytes);
    assert_true(size >= 0);
    buffer_add(text, (struct span){bytes, (size_t)size});
    return size > 0;
}

static struct tap start_tap(program_setup *setup, const char *model, const char *capture)
{
    uint16_t port = 0;
    char address[64];
    int listener = loopback_bind(&port);
    assert_int_equal(listen(listener, 1), 0);
    text_format(address, sizeof address, "tcp://127.0.0.1:%u", port);
    struct tap tap = {.process = program_start_after(
                          setup, ARGS("tap", "--plain", "-m", model, "-p", address, "--from",
                                      "tcp://:0", "--timeout", "60000", "--capture", capture))};
    const char *side = strrchr(program_address(&tap.process), ':') + 1;
    tap.control = loopback_connect((uint16_t)strtol(side, NULL, 10));
    assert_true(peer_is_ready(listener, POLLIN, TEST_TIMEOUT));
    tap.projector = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
    close(listener);
    return tap;
}

static struct run await_tap(const struct tap *tap)
{
    struct run run = program_wait(&tap->process);
    close(tap->control);
    close(tap->projector);
    return run;
}

static void pass(int from, int to, struct span bytes)
{
    uint8_t got[FRAME_SIZE];
    peer_send(from, bytes);
    assert_true(peer_is_ready(to, POLLIN, TEST_TIMEOUT));
    assert_int_equal(recv(to, got, bytes.size, MSG_WAITALL), bytes.size);
    assert_memory_equal(got, bytes.data, bytes.size);
}

static void pass_frames(const struct tap *tap, size_t count)
{
    uint8_t frame[FRAME_SIZE];
    memset(frame, 0xE1, sizeof frame);
    frame[0] = 'F';
    frame[sizeof frame - 1] = '\r';
    for (size_t i = 0; i < count; i++)
        pass(tap->projector, tap->control, (struct span){frame, sizeof frame});
}

static size_t count_frames(const struct buffer *capture)
{
    size_t count = 0;
    for (size_t i = 0; i + 3 < capture->size; i++)
        count += capture->data[i] == '<' && capture->data[i + 2] == 'F';
    return count;
}

static void a_full_file_fails_a_command(void **state)
{
    (void)state;
    const char *const words[][2] = {{"status"}, {"set", "brightness=3"}, {"send", "00vST"}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        struct process process =
            program_start_after(limit_file_size, ARGS("--demo", "--capture", nearly_full_capture(),
                                                      words[i][0], words[i][1]));
        struct run run = assert_status(program_wait(&process), 1);
        assert_int_equal(occurrences(run.err, "full.cap: File too large"), 1);
    }
}

static void a_full_file_fails_detection(void **state)
{
    (void)state;
    struct process sim = program_start(ARGS("sim", "--state", "on"), "");
    struct process detect =
        program_start_after(limit_file_size, ARGS("-p", program_address(&sim), "--capture",
                                                  nearly_full_capture(), "detect"));
    struct run run = assert_status(program_wait(&detect), 1);
    assert_contains(run.out, "wl6700u");
    assert_contains(run.err, "full.cap: File too large");
    program_signal(&sim, SIGTERM);
}

static void a_full_file_fails_the_tap_at_its_end(void **state)
{
    (void)state;
    struct tap tap = start_tap(limit_file_size, "raw", nearly_full_capture());
    pass_frames(&tap, 1);
    program_await(&tap.process, "capture stopped");
    pass_frames(&tap, 1);
    kill(tap.process.pid, SIGTERM);
    assert_contains(assert_status(await_tap(&tap), 1).err, "full.cap: File too large");
}

static void a_full_file_fails_the_console_at_its_end(void **state)
{
    (void)state;
    struct seat seat = seat_start_after(
        limit_file_size, ARGS((PROGRAM), "--demo", "--capture", nearly_full_capture()));
    seat_await(&seat, "too large");
    seat_forget(&seat);
    seat_type(&seat, F10);
    assert_contains(assert_status(seat_finish(&seat), 1).out, "projcon: cannot write the capture");
}

/* Side by side, since each waits some seconds for its file at the end. */
static void a_file_that_never_opens_holds_nothing_up(void **state)
{
    (void)state;
    struct process get =
        program_start(ARGS("--demo", "--capture", new_fifo("get.cap"), "get", "power"), "");
    struct seat console =
        seat_start(ARGS((PROGRAM), "--demo", "--capture", new_fifo("console.cap")), false);
    struct tap tap = start_tap(NULL, "raw", new_fifo("tap.cap"));
    pass_frames(&tap, FRAMES_TO_FILL_A_PIPE);
    kill(tap.process.pid, SIGTERM);
    seat_await(&console, "link ok");
    seat_type(&console, "00vS/N\r");
    seat_await(&console, "SIM0001");
    seat_type(&console, F10);

    assert_contains(assert_status(seat_finish(&console), 1).out, "console.cap is not complete");
    assert_contains(assert_status(await_tap(&tap), 1).err, "tap.cap is not complete");
    struct run run = assert_status(program_wait(&get), 1);
    assert_string_equal(run.out, "on\n");
    assert_contains(run.err, "get.cap is not complete");
}

static void a_stalled_file_holds_up_neither_the_tap_nor_its_end(void **state)
{
    (void)state;
    const char *fifo = new_fifo("stalled.cap");
    int reader = open_reader(fifo);
    struct tap tap = start_tap(NULL, "raw", fifo);
    pass_frames(&tap, FRAMES_TO_FILL_A_PIPE);
    pass(tap.control, tap.projector, BYTES("shown\r"));
    program_await(&tap.process, "shown");
    kill(tap.process.pid, SIGTERM);
    assert_contains(assert_status(await_tap(&tap), 1).err, "stalled.cap is not complete");
    struct buffer text = {0};
    while (read_some(reader, &text))
        continue;
    assert_true(span_ends(buffer_span(&text), BYTES("\n")));
    buffer_free(&text);
    close(reader);
}

static void a_slow_file_loses_nothing(void **state)
{
    (void)state;
    const char *fifo = new_fifo("slow.cap");
    int reader = open_reader(fifo);
    struct tap tap = start_tap(NULL, "raw", fifo);
    pass_frames(&tap, FRAMES_TO_FILL_A_PIPE);
    kill(tap.process.pid, SIGTERM);
    /* In all, this takes longer than the time after which a stalled file is given up. */
    struct buffer text = {0};
    while (read_some(reader, &text))
        poll(NULL, 0, process_has_ended(tap.process.pid) ? 0 : 80);
    assert_status(await_tap(&tap), 0);
    assert_int_equal(count_frames(&text), FRAMES_TO_FILL_A_PIPE);
    buffer_free(&text);
    close(reader);
}

static void what_a_long_stall_loses_is_counted_and_marked(void **state)
{
    (void)state;
    const char *fifo = new_fifo("gap.cap");
    int reader = open_reader(fifo);
    struct tap tap = start_tap(NULL, "tilde", fifo);
    pass_frames(&tap, FRAMES_TO_FILL_THE_QUEUE);
    pass(tap.control, tap.projector, BYTES("~qC\r"));
    program_await(&tap.process, "get contrast");

    struct buffer text = {0};
    for (size_t seen = 0; !strstr(buffer_text(&text) + seen, "lost before this");) {
        seen = text.size > 100 ? text.size - 100 : 0;
        assert_true(read_some(reader, &text));
    }
    pass(tap.projector, tap.control, BYTES("47\r"));
    kill(tap.process.pid, SIGTERM);
    while (read_some(reader, &text))
        continue;
    struct run run = assert_status(await_tap(&tap), 1);
    assert_contains(run.out, "loses records");

    const char *gap = strstr(buffer_text(&text), "\n\n# projcon capture\n");
    assert_non_null(gap);
    size_t lost = strtoul(strstr(gap, "warning ") + strlen("warning "), NULL, 10);
    assert_int_equal(count_frames(&text) + lost, FRAMES_TO_FILL_THE_QUEUE + 1);
    assert_int_equal(strtoul(strstr(run.err, "lacks ") + strlen("lacks "), NULL, 10), lost);
    const char *decoded = assert_status(program_run(ARGS("decode", "-"), gap), 0).out;
    assert_contains(decoded, "records were lost");
    assert_contains(decoded, "47\\r");
    buffer_free(&text);
    close(reader);
}

int main(void)
{
    setenv("TERM", "xterm", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_file_fails_a_command),
        cmocka_unit_test(a_full_file_fails_detection),
        cmocka_unit_test(a_full_file_fails_the_tap_at_its_end),
        cmocka_unit_test(a_full_file_fails_the_console_at_its_end),
        cmocka_unit_test(a_file_that_never_opens_holds_nothing_up),
        cmocka_unit_test(a_stalled_file_holds_up_neither_the_tap_nor_its_end),
        cmocka_unit_test(a_slow_file_loses_nothing),
        cmocka_unit_test(what_a_long_stall_loses_is_counted_and_marked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
