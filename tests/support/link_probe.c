#include "support/link_probe.h"

#include <string.h>

#include "base/text.h"

enum {
    MAX_CALM_WAKEUPS = 40
};

void probe_record(void *context, const struct link_event *event)
{
    static const uint8_t letters[] = {
        [LINK_UP] = 'U', [LINK_CLOSED] = 'C', [LINK_DOWN] = 'D', [LINK_WARNING] = 'W'};
    struct probe *probe = context;
    if (event->kind == LINK_DATA)
        buffer_add(&probe->data, event->bytes);
    else if (event->kind == LINK_SETUP_SENT)
        buffer_add(&probe->setup_sent, event->bytes);
    else if (event->kind == LINK_SETUP_RECEIVED)
        buffer_add(&probe->setup_received, event->bytes);
    else
        buffer_add_byte(&probe->story, letters[event->kind]);
    if (event->kind == LINK_DOWN)
        probe->problem = event->problem;
    if (*event->text)
        buffer_add_item(&probe->texts, "\n", event->text);
}

struct link_config probe_config(enum login_kind login, const char *password)
{
    struct link_config config = {
        .line = LINE_DEFAULT, .login = login, .user = "admin1", .has_password = password != NULL};
    text_copy(config.password, sizeof config.password, password ? password : "");
    return config;
}

void probe_open(struct probe *probe, const char *address, enum login_kind login,
                const char *password)
{
    struct link_config config = probe_config(login, password);
    struct error error;
    if (!address_parse(&config.address, address, &error))
        fail_msg("%s", error.message);
    *probe = (struct probe){.link = link_open(&config)};
}

void probe_listen(struct probe *probe, const char *side, enum login_kind login,
                  const char *password)
{
    struct link_config config = probe_config(login, password);
    struct error error;
    *probe = (struct probe){0};
    if (address_parse_side(&config.address, side, &error))
        probe->link = link_listen(&config, &error);
    if (!probe->link)
        fail_msg("%s", error.message);
}

void probe_close(struct probe *probe)
{
    link_close(probe->link);
    buffer_free(&probe->story);
    buffer_free(&probe->data);
    buffer_free(&probe->setup_sent);
    buffer_free(&probe->setup_received);
    buffer_free(&probe->texts);
    *probe = (struct probe){0};
}

/* A link is served only when it has asked to be, so one that forgets to ask fails its test. */
static void step(struct probe *probe, int also_fd, usec deadline)
{
    struct probe *probes[] = {probe, probe->partner};
    struct pollfd descriptors[2 * LINK_MAX_DESCRIPTORS + 1];
    size_t starts[3] = {0};
    size_t count = probe->partner ? 2 : 1;
    for (size_t i = 0; i < count; i++) {
        starts[i + 1] = starts[i] + link_descriptors(probes[i]->link, descriptors + starts[i]);
        deadline = usec_min(deadline, link_deadline(probes[i]->link));
    }
    descriptors[starts[count]] = (struct pollfd){also_fd, POLLIN, 0};
    poll(descriptors, starts[count] + 1, clock_poll_timeout(deadline));
    for (size_t i = 0; i < count; i++) {
        bool is_due = link_deadline(probes[i]->link) <= clock_now();
        for (size_t at = starts[i]; at < starts[i + 1]; at++)
            is_due |= descriptors[at].revents != 0;
        probes[i]->wakeups += is_due;
        if (is_due)
            link_service(probes[i]->link, probe_record, probes[i]);
    }
}

void probe_step(struct probe *probe, usec deadline)
{
    step(probe, -1, deadline);
}

static void expect_in(struct probe *probe, struct buffer *got, struct span expected)
{
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (probe->link && got->size < expected.size && clock_now() < deadline)
        probe_step(probe, deadline);
    if (!span_equal(buffer_span(got), expected))
        print_error("The link said:\n%s\n", buffer_text(&probe->texts));
    assert_bytes(buffer_span(got), expected);
    buffer_clear(got);
}

void probe_expect(struct probe *probe, const char *story)
{
    expect_in(probe, &probe->story, span_of(story));
}

void probe_expect_data(struct probe *probe, struct span data)
{
    expect_in(probe, &probe->data, data);
}

void probe_expect_down(struct probe *probe, enum link_problem problem, const char *words)
{
    probe_expect(probe, "D");
    assert_contains(buffer_text(&probe->texts), words);
    assert_int_equal(probe->problem, problem);
}

void probe_await_readable(struct probe *probe, int fd)
{
    usec deadline = clock_now() + TEST_TIMEOUT;
    while (!peer_is_ready(fd, POLLIN, 0)) {
        assert_true(clock_now() < deadline);
        step(probe, fd, deadline);
    }
}

void probe_expect_calm(struct probe *probe, usec time)
{
    probe->wakeups = 0;
    for (usec deadline = clock_now() + time; clock_now() < deadline;)
        probe_step(probe, deadline);
    probe_expect(probe, "");
    probe_expect_data(probe, BYTES(""));
    assert_in_range(probe->wakeups, 0, MAX_CALM_WAKEUPS);
}

struct span every_byte(void)
{
    static uint8_t bytes[256];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)i;
    return (struct span){bytes, sizeof bytes};
}
