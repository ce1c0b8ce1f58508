#include "output/link_advice.h"

#include "output/reason_text.h"

#define CHECK_BRIDGE "Behind a serial bridge, check its baud rate and its cable."
#define TTL_GIVES_GARBAGE "A TTL adapter on an RS-232 port gives garbage too."
#define TRY_RAW_MODEL \
    "If the bytes read well, no model file has this protocol; -m raw talks to any device."

void link_advice_problem(struct buffer *out, const struct state *state)
{
    if (state->health == HEALTH_DOWN)
        buffer_add_text(out, state->problem_text);
    else if (state->health == HEALTH_SILENT)
        buffer_add_text(out, "the line is silent");
    else if (state->health == HEALTH_GARBAGE)
        buffer_add_text(out, "only garbage comes back: probably the wrong baud rate");
    else if (state->health == HEALTH_LOOPBACK)
        buffer_add_text(out, "loopback: everything that is sent comes back unchanged");
    else if (state->health == HEALTH_WAITING)
        buffer_printf(out, "the projector does not listen while it is %s",
                      reason_busy_phrase(state));
}

static const char *one_of_two(size_t index, const char *first, const char *second)
{
    return index == 0 ? first : index == 1 ? second : NULL;
}

static const char *silence_step(const struct state *state, size_t index)
{
    const struct model *model = state->model;
    size_t listed = 0;
    for (size_t i = 0; i < model->silence_advice_count; i++) {
        const struct silence_advice *advice = &model->silence_advice[i];
        bool applies = state->is_network ? advice->is_for_network : advice->is_for_serial;
        if (applies && listed++ == index)
            return advice->text;
    }
    if (model->is_network_only)
        return NULL;
    if (state->is_network)
        return index == listed ? CHECK_BRIDGE : NULL;
    return listed > 0 ? NULL
                      : one_of_two(index, "Try a crossover cable, then a straight one.",
                                   "Check the mains, the standby mode and the baud rate.");
}

const char *link_advice_step(const struct state *state, size_t index)
{
    if (state->health == HEALTH_GARBAGE)
        return one_of_two(index, "Run 'detect' to find the protocol and the baud rate.",
                          state->is_network ? "Check the serial settings of the network bridge."
                                            : TTL_GIVES_GARBAGE);
    if (state->health == HEALTH_LOOPBACK)
        return one_of_two(index, "Look for a loopback plug, or for pins 2 and 3 touching.",
                          "If the adapter echoes by design, the projector behind it is silent.");
    return state->health == HEALTH_SILENT ? silence_step(state, index) : NULL;
}

void link_advice(struct buffer *out, const struct state *state, const char *separator)
{
    const char *step;
    for (size_t i = 0; (step = link_advice_step(state, i)) != NULL; i++)
        buffer_printf(out, "%s%s", i ? separator : "", step);
}

const char *const *link_advice_for_any_model(const struct state *state)
{
    static const char *const silent_port[] = {
        "Try a crossover (null-modem) cable, then a straight one.",
        "Use a true RS-232 adapter; a TTL adapter's voltage is too low.",
        "Check the mains, and switch the projector on by hand: eco standby may not answer.",
        "Just after power on, a projector can be deaf for 2 minutes.",
        "For a rare baud rate or parity, give --baud or --line.",
        NULL};
    static const char *const silent_host[] = {
        "Close other control programs, and check the port number.",
        "Switch the projector on by hand: eco standby may not answer.", CHECK_BRIDGE,
        "If the projector has a network password, give it with --password-file.", NULL};
    static const char *const garbled_port[] = {
        "Probably the wrong baud rate or parity: see the projector's menu, and give --baud or "
        "--line.",
        TTL_GIVES_GARBAGE, TRY_RAW_MODEL, NULL};
    static const char *const garbled_host[] = {
        "Behind a serial bridge, it is probably the bridge's baud rate.", TRY_RAW_MODEL, NULL};
    if (state->health == HEALTH_GARBAGE)
        return state->is_network ? garbled_host : garbled_port;
    return state->is_network ? silent_host : silent_port;
}
