/* The console's peak memory after as many frames as a day of polling brings. */
#include <string.h>

#include "base/paths.h"
#include "bench/figures.h"
#include "bench/report.h"
#include "bench/station.h"

#define MODEL_FILE "./restless.ini"

/* The Mitsubishi, with all that is polled at all polled without pause. */
static void write_restless_model(const struct model *model)
{
    struct buffer text = {0};
    struct error error;
    buffer_printf(&text, "[model]\nformat = 1\nname = Restless\nextends = %s\n", model->id);
    for (size_t i = 0; i < model->control_count; i++) {
        const struct control *control = &model->controls[i];
        if (control->poll != POLL_NEVER && control->poll != POLL_ONCE)
            buffer_printf(&text, "[control %s]\npoll = 0.01 ms\n", control->name);
    }
    if (!paths_write_atomically(MODEL_FILE, buffer_span(&text), &error))
        give_up("%s", error.message);
    buffer_free(&text);
}

static long peak_after(struct station *station, size_t frame_count)
{
    bool has_shown_polls = false;
    while (station->wire.frame_count < frame_count) {
        station_step(station);
        has_shown_polls |= strstr(buffer_text(&station->shown), "get ") != NULL;
        buffer_clear(&station->shown);
    }
    if (!has_shown_polls)
        give_up("the console showed no polls");
    return child_peak_memory(station->pid);
}

void figure_memory(void)
{
    report_heading("memory: the console's peak, after 100,000 frames and after a million",
                   "One console with its polls shown, on a Mitsubishi model that polls without\n"
                   "pause. The simulator's first replies are repeated, unpaced. The peak resident\n"
                   "size is the kernel's VmHWM, shared libraries included.");
    struct station station;
    station_open(&station, MITSUBISHI);
    station.wire.is_unpaced = true;
    write_restless_model(station.wire.model);
    station_start(&station, MODEL_FILE);
    while (station.shown.size == 0)
        station_step(&station);
    station_press(&station, KEY_SHOW_POLLS);
    long few = peak_after(&station, FEW_FRAMES);
    long many = peak_after(&station, MANY_FRAMES);
    station_close(&station);
    report_memory(few, many);
}
