#include "output/link_advice.h"

#include "base/escape.h"
#include "output/reason_text.h"
#include "output/text_origin.h"

#define CHECK_POWER \
    "Check the mains, and switch the projector on by hand: eco standby may not answer."

enum {
    MAX_QUOTED_TEXT = 60,
    MAX_QUOTED_HEX = 14,
    MAX_QUOTED_GARBAGE = 12,
};

/* When a step applies. It needs all of its flags. */
enum {
    ON_SERIAL = 1 << 0,
    ON_NETWORK = 1 << 1,
    MAY_HAVE_BRIDGE = 1 << 2, /* on a network, and the model has a serial port */
    NO_OWN_LIST = 1 << 3,     /* there is no model, or it has no [silence] for this kind of link */
    IN_DETECTION = 1 << 4,
    IN_SESSION = 1 << 5,
    ALL_FAIL = 1 << 6,
    SOME_FAIL = 1 << 7,
    EXPECTS_TEXT = 1 << 8,
};

static const struct {
    enum symptom symptom;
    unsigned needs;
    const char *text;
} steps[] = {
    {SYMPTOM_SILENCE, NO_OWN_LIST | ON_SERIAL,
     "Try a crossover (null-modem) cable, then a straight one."},
    {SYMPTOM_SILENCE, NO_OWN_LIST | ON_SERIAL,
     "Use a true RS-232 adapter; a TTL adapter's voltage is too low."},
    {SYMPTOM_SILENCE, NO_OWN_LIST | ON_NETWORK,
     "Close other control programs, and check the port number."},
    {SYMPTOM_SILENCE, NO_OWN_LIST, CHECK_POWER},
    {SYMPTOM_SILENCE, NO_OWN_LIST | ON_SERIAL,
     "Just after power on, a projector can be deaf for 2 minutes."},
    {SYMPTOM_SILENCE, NO_OWN_LIST | ON_SERIAL,
     "For a rare baud rate or parity, give --baud or --line."},
    {SYMPTOM_SILENCE, MAY_HAVE_BRIDGE,
     "Behind a serial bridge, check its baud rate and its cable."},
    {SYMPTOM_SILENCE, NO_OWN_LIST | ON_NETWORK | IN_DETECTION,
     "If the projector has a network password, give it with --password-file."},

    {SYMPTOM_GREETING, 0,
     "Check the bridge's serial side: its settings, and its lead to the projector."},
    {SYMPTOM_GREETING, 0, CHECK_POWER},
    {SYMPTOM_GREETING, ON_NETWORK, "Check the port number: this may be the bridge's own console."},

    {SYMPTOM_ECHO, ON_SERIAL, "Look for a loopback plug, or for pins 2 and 3 touching."},
    {SYMPTOM_ECHO, ON_SERIAL,
     "If the adapter echoes by design, the projector behind it is silent."},
    {SYMPTOM_ECHO, ON_NETWORK,
     "If this is a bridge that echoes, the projector behind it is silent."},
    {SYMPTOM_ECHO, ON_NETWORK, "Check the port number, and the bridge's serial side."},

    {SYMPTOM_OTHER_TEXT, ALL_FAIL | IN_SESSION, "Run 'detect' to find the protocol."},
    {SYMPTOM_OTHER_TEXT, 0,
     "Fit a copy of the model file to these replies; -m raw talks to any device."},

    {SYMPTOM_DAMAGED, ON_SERIAL,
     "Check the cable, its length and its shield; try a lower baud rate."},
    {SYMPTOM_DAMAGED, MAY_HAVE_BRIDGE,
     "Set a bridge to pass all bytes: raw, no telnet, no flow control."},
    {SYMPTOM_DAMAGED, ALL_FAIL, "Compare [frames] in the model file with the projector's manual."},

    {SYMPTOM_UNREADABLE, ALL_FAIL | ON_SERIAL | IN_SESSION,
     "Run 'detect' to find the protocol and the baud rate."},
    {SYMPTOM_UNREADABLE, ALL_FAIL | ON_SERIAL,
     "See the baud rate and parity in the projector's menu, and give --baud or --line."},
    {SYMPTOM_UNREADABLE, ALL_FAIL | ON_SERIAL,
     "A TTL adapter on an RS-232 port gives garbage too."},
    {SYMPTOM_UNREADABLE, ALL_FAIL | ON_NETWORK,
     "Behind a serial bridge, set the projector's baud rate and parity on the bridge."},
    {SYMPTOM_UNREADABLE, ALL_FAIL | EXPECTS_TEXT,
     "A binary protocol looks the same; -m raw talks to any device."},
    {SYMPTOM_UNREADABLE, SOME_FAIL | ON_SERIAL, "Check the cable, its length and its shield."},
    {SYMPTOM_UNREADABLE, SOME_FAIL | ON_NETWORK,
     "The network does not change bytes: look at the projector, or at a bridge's serial side."},

    {SYMPTOM_NO_TERMINATOR, ON_NETWORK, "If a bridge drops line ends, set it to pass all bytes."},
    {SYMPTOM_NO_TERMINATOR, 0,
     "If the unit sends none, add 'none' to reply-end in a copy of the model file."},

    {SYMPTOM_STOPPED, ON_SERIAL, "Check the plugs at both ends."},
    {SYMPTOM_STOPPED, ON_NETWORK, "Check its network plug, or its lead to the bridge."},
    {SYMPTOM_STOPPED, 0, CHECK_POWER},

    {SYMPTOM_HANG_UP, 0,
     "If those are a bridge's words, check its serial port, and that nobody else uses it."},

    {SYMPTOM_LATE, 0, "Give a longer --timeout, or set timeout in a copy of the model file."},
};

struct diagnosis diagnosis_of(const struct state *state, const struct evidence *evidence)
{
    return (struct diagnosis){evidence, state->model, state->is_network, state->health == HEALTH_OK,
                              false};
}

static bool is_binary(const struct model *model)
{
    return model && model->framing.is_binary;
}

/* Appends `before` and the start of the frame, in quotes. A bridge's words stay words, also where
 * the model is binary. */
static void quote(struct buffer *out, const struct model *model, const char *before,
                  const struct frame *frame, size_t limit)
{
    bool is_hex =
        is_binary(model) && (frame->size == 1 || !evidence_is_readable(frame_span(frame)));
    limit = is_hex && limit > MAX_QUOTED_HEX ? MAX_QUOTED_HEX : limit;
    buffer_printf(out, "%s'", before);
    (is_hex ? escape_hex : escape_bytes)(out, span_head(frame_span(frame), limit));
    buffer_add_text(out, frame->size > limit ? "...'" : "'");
}

static void add_delay(struct buffer *out, const struct model *model, const struct evidence *late)
{
    quote(out, model, "replies come late: ", &late->reply, MAX_QUOTED_TEXT);
    buffer_printf(out, " took %ld ms, %ld ms more than the time-out", usec_to_ms(late->delay),
                  usec_to_ms(late->delay) - usec_to_ms(late->timeout));
}

/* "PJLINK 0" is no bridge's banner. */
static enum symptom symptom_of(struct diagnosis diagnosis)
{
    LOCAL_BUFFER(origin);
    if (diagnosis.evidence->symptom == SYMPTOM_GREETING)
        text_origin_add(&origin, diagnosis.evidence, diagnosis.model);
    return origin.size > 0 ? SYMPTOM_OTHER_TEXT : diagnosis.evidence->symptom;
}

void diagnosis_add_problem(struct buffer *out, struct diagnosis diagnosis)
{
    /* What stands before the quoted reply, and after it. */
    static const char *const words[][2] = {
        [SYMPTOM_GREETING] = {"silent behind the bridge: it said ", ", and nothing since"},
        [SYMPTOM_ECHO] = {"loopback: it echoes ", ", and does not answer"},
        [SYMPTOM_OTHER_TEXT] = {"the link is good, but the protocol differs: ", " came"},
        [SYMPTOM_UNREADABLE] = {"only garbage comes back, such as ",
                                ": probably the wrong baud rate or parity"},
        [SYMPTOM_NO_TERMINATOR] = {"the reply ", " is good, but has no terminator"},
        [SYMPTOM_STOPPED] = {"it answered earlier, last with ",
                             ", and has stopped: unplugged, switched off or asleep"},
        [SYMPTOM_HANG_UP] = {"the other end said ", " and hung up"},
    };
    const struct evidence *evidence = diagnosis.evidence;
    const struct model *model = diagnosis.model;
    enum symptom symptom = symptom_of(diagnosis);
    if (symptom == SYMPTOM_SILENCE) {
        buffer_add_text(out, "the line is silent");
    } else if (symptom == SYMPTOM_LATE) {
        add_delay(out, model, evidence);
    } else if (symptom == SYMPTOM_DAMAGED) {
        buffer_add_text(out, "a reply was corrupt (");
        framing_add_fault(out, &model->framing, WIRE_REPLY, frame_span(&evidence->reply));
        quote(out, model, "): ", &evidence->reply, MAX_QUOTED_HEX);
    } else if (symptom == SYMPTOM_UNREADABLE && diagnosis.has_good_replies) {
        quote(out, model, "a reply was corrupt: ", &evidence->reply, MAX_QUOTED_TEXT);
    } else if (symptom != SYMPTOM_NONE) {
        quote(out, model, words[symptom][0], &evidence->reply,
              symptom == SYMPTOM_UNREADABLE ? MAX_QUOTED_GARBAGE : MAX_QUOTED_TEXT);
        buffer_add_text(out, evidence->has_parity_errors ? " with parity errors" : "");
        buffer_add_text(out, words[symptom][1]);
    }
    if (evidence->symptom == SYMPTOM_OTHER_TEXT)
        quote(out, model, " for ", &evidence->request, MAX_QUOTED_TEXT);
    if (symptom == SYMPTOM_OTHER_TEXT || symptom == SYMPTOM_HANG_UP)
        text_origin_add(out, evidence, model);
}

static unsigned circumstances(struct diagnosis diagnosis)
{
    bool has_serial_port = !diagnosis.model || !diagnosis.model->is_network_only;
    unsigned link = !diagnosis.is_network ? ON_SERIAL
                    : has_serial_port     ? ON_NETWORK | MAY_HAVE_BRIDGE
                                          : ON_NETWORK;
    return link | (diagnosis.has_good_replies ? SOME_FAIL : ALL_FAIL) |
           (diagnosis.is_from_detection ? IN_DETECTION : IN_SESSION) |
           (is_binary(diagnosis.model) ? 0 : EXPECTS_TEXT);
}

const char *diagnosis_step(struct diagnosis diagnosis, size_t index)
{
    const struct model *model = diagnosis.model;
    enum symptom symptom = symptom_of(diagnosis);
    size_t listed = 0;
    for (size_t i = 0; symptom == SYMPTOM_SILENCE && model && i < model->silence_advice_count;
         i++) {
        const struct silence_advice *advice = &model->silence_advice[i];
        bool applies = diagnosis.is_network ? advice->is_for_network : advice->is_for_serial;
        if (applies && listed++ == index)
            return advice->text;
    }
    unsigned facts = circumstances(diagnosis) | (listed == 0 ? NO_OWN_LIST : 0);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (steps[i].symptom == symptom && (steps[i].needs & ~facts) == 0 && listed++ == index)
            return steps[i].text;
    }
    return NULL;
}

void diagnosis_add_steps(struct buffer *out, struct diagnosis diagnosis, const char *separator)
{
    const char *step;
    for (size_t i = 0; (step = diagnosis_step(diagnosis, i)) != NULL; i++)
        buffer_add_item(out, separator, step);
}

/* A link that is down has its own words, but it cannot know why a peer keeps hanging up. */
static struct diagnosis current_diagnosis(const struct state *state)
{
    static const struct evidence none = {.symptom = SYMPTOM_NONE};
    bool applies = state->health == HEALTH_DOWN
                       ? state->problem == LINK_REFUSED && state->miss.symptom == SYMPTOM_HANG_UP
                       : state->health != HEALTH_OK &&
                             (state->health != HEALTH_WAITING || state->is_deafness_guessed);
    return diagnosis_of(state, applies ? &state->miss : &none);
}

void link_advice_problem(struct buffer *out, const struct state *state)
{
    struct diagnosis diagnosis = current_diagnosis(state);
    if (diagnosis.evidence->symptom != SYMPTOM_NONE) {
        diagnosis_add_problem(out, diagnosis);
        buffer_add_text(out, state->is_deafness_guessed ? "; it may only be changing signal" : "");
    } else if (state->health == HEALTH_DOWN) {
        buffer_add_text(out, state->problem_text);
        if (state->problem == LINK_UNREACHABLE &&
            (state->miss.symptom == SYMPTOM_GREETING || state->miss.symptom == SYMPTOM_HANG_UP))
            quote(out, state->model, "; it said ", &state->miss.reply, MAX_QUOTED_TEXT);
    } else if (state->health == HEALTH_WAITING) {
        buffer_printf(out, "the projector does not listen while it is %s",
                      reason_busy_phrase(state));
    }
}

const char *link_advice_step(const struct state *state, size_t index)
{
    return diagnosis_step(current_diagnosis(state), index);
}

void link_advice(struct buffer *out, const struct state *state, const char *separator)
{
    diagnosis_add_steps(out, current_diagnosis(state), separator);
}

void link_advice_lateness(struct buffer *out, const struct state *state)
{
    add_delay(out, state->model, &state->late);
    if (state->extra_wait > 0)
        buffer_printf(out, "; projcon now waits %ld ms",
                      usec_to_ms(state->late.timeout + state->extra_wait));
}
