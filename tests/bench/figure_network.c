/* Four reads over PJLink, against a bare client that makes the same requests. */
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include "bench/bare.h"
#include "bench/child.h"
#include "bench/figures.h"
#include "bench/report.h"
#include "link/address.h"

#define PJLINK "pjlink"
#define TARGET_MS 10

enum {
    RUNS = 51
};

static const char *const exchanges[][2] = {
    {"%1POWR ?\r", "%1POWR=1\r"},
    {"%1INPT ?\r", "%1INPT=11\r"},
    {"%1LAMP ?\r", "%1LAMP=1250 1\r"},
    {"%1ERST ?\r", "%1ERST=000000\r"},
};

static usec time_bare_client(const struct model *model, uint16_t port)
{
    /* The greeting is the reply to no request. */
    struct pair pairs[1 + COUNT_OF(exchanges)] = {0};
    frame_set(&pairs[0].reply, span_of("PJLINK 0\r"));
    for (size_t i = 0; i < COUNT_OF(exchanges); i++) {
        frame_set(&pairs[i + 1].request, span_of(exchanges[i][0]));
        frame_set(&pairs[i + 1].reply, span_of(exchanges[i][1]));
    }
    const struct sockaddr_in peer = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    usec start = clock_now();
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd < 0 || connect(fd, (const struct sockaddr *)&peer, sizeof peer) != 0)
        give_up("cannot connect to the simulator");
    bare_loop(model, fd, pairs, COUNT_OF(pairs));
    close(fd);
    return clock_now() - start;
}

void figure_network(void)
{
    report_heading(
        "network: power, input, lamp hours and errors over PJLink",
        "The whole process of one `get`, from fork to exit. The bare loop connects, takes\n"
        "the greeting, makes the four reads and closes. Start-up is a process that loads the\n"
        "model and connects to nothing. The three take turns.");
    struct model *model = bare_model(PJLINK);
    struct server simulator = server_start(
        COMMAND(PROJCON, "sim", "-m", PJLINK, "--listen", "tcp://127.0.0.1:0", "--state", "on"));
    struct address address;
    struct error error;
    if (!address_parse(&address, simulator.address, &error))
        give_up("%s", error.message);
    struct series program = {0};
    struct series start = {0};
    struct series bare = {0};
    struct series excess = {0};
    for (size_t run = 0; run < RUNS; run++) {
        double bare_time = in_ms(time_bare_client(model, address.port));
        double program_time =
            in_ms(child_time(COMMAND(PROJCON, "-m", PJLINK, "-p", simulator.address, "get", "power",
                                     "input", "lamp-hours", "errors")));
        double start_time = in_ms(child_time(COMMAND(PROJCON, "-m", PJLINK, "bytes", "power=on")));
        series_add(&start, start_time);
        series_add(&bare, bare_time);
        series_add(&program, program_time);
        series_add(&excess, program_time - start_time - bare_time);
    }
    server_stop(&simulator);
    model_free(model);
    report_series("bare loop", &bare, "ms");
    report_series("projcon", &program, "ms");
    report_series("  of which start-up", &start, "ms");
    report_series("beyond both", &excess, "ms");
    report_target(&excess, TARGET_MS, "ms");
}
