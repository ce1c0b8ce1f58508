/* What the tap adds to a frame's journey. */
#include <fcntl.h>
#include <unistd.h>

#include "bench/bare.h"
#include "bench/child.h"
#include "bench/figures.h"
#include "bench/report.h"

#define TARGET_MS 1.0

enum {
    /* Their trace fits the tap's pipe, which nobody reads meanwhile. */
    EXCHANGES = 201
};

static void compare(const struct model *model, int direct_fd, int tapped_fd)
{
    struct pair pair = {0};
    struct series direct = {0};
    struct series tapped = {0};
    struct series added = {0};
    frame_set(&pair.request, span_of("00vI\r"));
    frame_set(&pair.reply, span_of("00vIr1\r"));
    for (size_t i = 0; i < EXCHANGES; i++) {
        double direct_time = in_ms(bare_loop(model, direct_fd, &pair, 1));
        double tapped_time = in_ms(bare_loop(model, tapped_fd, &pair, 1));
        series_add(&direct, direct_time);
        series_add(&tapped, tapped_time);
        series_add(&added, (tapped_time - direct_time) / 2);
    }
    report_row("wire's limit", "%.1f ms", in_ms(bare_limit(model, &pair, 1)));
    report_series("bare loop, direct", &direct, "ms");
    report_series("bare loop, tapped", &tapped, "ms");
    report_series("added to a frame", &added, "ms");
    report_target(&added, TARGET_MS, "ms");
}

void figure_tap(void)
{
    report_heading("tap: the delay that it adds to a frame",
                   "Round trips of one Mitsubishi read, direct and through 'tap --plain' in turn.\n"
                   "A round trip is two frames, so a frame's delay is half of the difference.");
    struct model *model = bare_model(MITSUBISHI);
    struct server direct = server_simulate(MITSUBISHI);
    struct server behind = server_simulate(MITSUBISHI);
    struct server tap = server_start(COMMAND(PROJCON, "-m", MITSUBISHI, "-p", behind.address, "tap",
                                             "--from", "pty", "--plain"));
    int direct_fd = must_open(direct.address, O_RDWR);
    int tapped_fd = must_open(tap.address, O_RDWR);
    compare(model, direct_fd, tapped_fd);
    close(direct_fd);
    close(tapped_fd);
    server_stop(&tap);
    server_stop(&behind);
    server_stop(&direct);
    model_free(model);
}
