#include "sim/faults.h"

#include <string.h>

#include "base/text.h"
#include "link/login/scheme.h"
#include "output/reason_text.h"
#include "sim/power_cycle.h"
#include "sim/projector.h"

static const struct {
    const char *name;
    const char *description;
} known[FAULT_COUNT] = {
    [FAULT_PIECES] = {"pieces", "each reply comes in two pieces, 40 ms apart"},
    [FAULT_TWO_IN_ONE] = {"two-in-one", "each reply and an unasked frame arrive at once"},
    [FAULT_STRAYS] = {"strays", "the bytes 00 and FF stand before each reply"},
    [FAULT_CRLF] = {"crlf", "replies end in CR LF"},
    [FAULT_UNASKED] = {"unasked", "an unasked frame comes before each reply"},
    [FAULT_LATE] = {"late", "every third reply comes after the time-out"},
    [FAULT_ECHO] = {"echo", "the adapter echoes all that is sent"},
    [FAULT_IGNORE_WRITES] = {"ignore-writes", "writes are acknowledged, but not carried out"},
    [FAULT_LOST_ACK] = {"lost-ack", "writes are carried out, but not acknowledged"},
    [FAULT_DEAF_AFTER_INPUT] = {"deaf-after-input", "no answers for a while after an input change"},
    [FAULT_CORRUPT] = {"corrupt", "every third reply has a damaged byte"},
    [FAULT_IMPOSSIBLE_VALUE] = {"impossible-value", "numbers read as one above their range"},
    [FAULT_NO_TERMINATOR] = {"no-terminator", "replies lack their terminator, or their last byte"},
    [FAULT_NOISE] = {"noise", "endless noise, and no replies"},
    [FAULT_ESCAPES] = {"escapes", "a terminal escape in each text and every third reply"},
    [FAULT_SILENCE] = {"silence", "nothing gets through, as with the wrong cable"},
    [FAULT_GARBAGE] = {"garbage", "only garbage comes back, as at the wrong baud rate"},
    [FAULT_LOOPBACK] = {"loopback", "everything comes back unchanged"},
    [FAULT_SLOW_POWER] = {"slow-power", "power reads as standby for 12 s after power on"},
    [FAULT_SLOW_ACK] = {"slow-ack", "no reply until a warm-up or a cooling has ended"},
    [FAULT_STANDBY_REFUSAL] = {"standby-refusal", "in standby, only power can be read"},
    [FAULT_VALUE_FOR_ACK] = {"value-for-ack", "a write is answered with the value"},
    [FAULT_PER_INPUT] = {"per-input", "each input keeps its own settings"},
    [FAULT_UNLIKE_MODEL] = {"unlike-model", "codes, ranges and delays that the model lacks"},
    [FAULT_CLOSE_EACH] = {"close-each", "TCP: hangs up after each command"},
    [FAULT_IDLE_CLOSE] = {"idle-close", "TCP: hangs up after 1 s without a command"},
    [FAULT_TELNET] = {"telnet", "TCP: opens with telnet negotiation, as some bridges do"},
    [FAULT_LOGIN_GLITCH] = {"login-glitch", "PJLink: a connection's third reply is ERRA"},
    [FAULT_MD5_ONLY] = {"md5-only", "PJLink, Panasonic: the login has no SHA-256"},
    [FAULT_SHA256_ONLY] = {"sha256-only", "PJLink, Panasonic: the login takes only SHA-256"},
};

void sim_each_fault(const struct model *model, sim_name_visitor *visit, void *context)
{
    for (size_t i = 0; i < FAULT_COUNT; i++)
        visit(context, known[i].name, known[i].description);
    for (size_t i = 0; model && i < model->error_bit_count; i++) {
        LOCAL_TEXT(description) = xasprintf("reports the error '%s'", model->error_bits[i].label);
        visit(context, model->error_bits[i].name, description);
    }
}

void sim_each_state(const struct model *model, sim_name_visitor *visit, void *context)
{
    for (enum power state = POWER_STANDBY; state < POWER_UNKNOWN; state++) {
        if (!model || power_cycle_has_state(model, state))
            visit(context, power_word(state), reason_power_phrase(state));
    }
}

static void list_name(void *context, const char *name, const char *description)
{
    (void)description;
    buffer_add_item(context, ", ", name);
}

static enum power find_state(const struct model *model, const char *name, struct error *error)
{
    if (!name || (text_alike(name, "off") && model->power))
        return POWER_STANDBY;
    for (enum power state = POWER_STANDBY; state < POWER_UNKNOWN; state++) {
        if (text_alike(name, power_word(state)) && power_cycle_has_state(model, state))
            return state;
    }
    LOCAL_BUFFER(names);
    sim_each_state(model, list_name, &names);
    error_set(error, "%s has no state '%.60s'; it has %s", model->id, name, buffer_text(&names));
    return POWER_UNKNOWN;
}

static bool add_fault(struct faults *faults, struct projector *projector, const struct model *model,
                      const char *name, usec now, struct error *error)
{
    if (strchr(name, '=')) {
        LOCAL_TEXT(copy) = xstrdup(name);
        char *text = copy;
        const struct control *control = model_require(model, text_next_item(&text, '='), error);
        return control && projector_preset(projector, control, text_trim(text), error);
    }
    for (size_t i = 0; i < model->error_bit_count; i++) {
        if (text_alike(name, model->error_bits[i].name)) {
            projector_raise(projector, &model->error_bits[i], now);
            return true;
        }
    }
    for (size_t i = 0; i < FAULT_COUNT; i++) {
        if (text_alike(name, known[i].name)) {
            faults->has[i] = true;
            return true;
        }
    }
    LOCAL_BUFFER(names);
    sim_each_fault(model, list_name, &names);
    return error_set(error, "%s has no fault '%.60s'; give NAME=VALUE or one of %s", model->id,
                     name, buffer_text(&names));
}

static bool check_link(const struct faults *faults, const struct link_config *link,
                       struct error *error)
{
    for (size_t i = FAULT_CLOSE_EACH; i < FAULT_COUNT; i++) {
        if (faults->has[i] && !address_is_network(&link->address))
            return error_set(error, "the fault %s needs a network: add --listen tcp://:0",
                             known[i].name);
    }
    if (faults->has[FAULT_LOGIN_GLITCH] && !login_stray_refusal(link->login))
        return error_set(error, "the fault %s needs a model with the PJLink login",
                         known[FAULT_LOGIN_GLITCH].name);
    for (size_t i = FAULT_MD5_ONLY; i <= FAULT_SHA256_ONLY; i++) {
        if (faults->has[i] && !(login_scheme(link->login)->has_two_digests && link->has_password))
            return error_set(error,
                             "the fault %s needs a password, and a login with both MD5 and SHA-256",
                             known[i].name);
    }
    return true;
}

enum link_digests faults_digests(const struct sim_options *options)
{
    enum link_digests digests = LINK_DIGESTS_USUAL;
    for (size_t i = 0; i < options->fault_count; i++) {
        if (text_alike(options->faults[i], known[FAULT_MD5_ONLY].name))
            digests = LINK_DIGESTS_MD5_ONLY;
        else if (text_alike(options->faults[i], known[FAULT_SHA256_ONLY].name))
            digests = LINK_DIGESTS_SHA256_ONLY;
    }
    return digests;
}

struct projector *faults_set_up(struct faults *faults, const struct model *model,
                                const struct sim_options *options, usec now, struct error *error)
{
    *faults = (struct faults){0};
    enum power state = find_state(model, options->state, error);
    if (state == POWER_UNKNOWN)
        return NULL;
    struct projector *projector = projector_new(model, state, options->speed, now);
    bool ok = true;
    for (size_t i = 0; ok && i < options->fault_count; i++)
        ok = add_fault(faults, projector, model, options->faults[i], now, error);
    if (!ok || !check_link(faults, &options->link, error)) {
        projector_free(projector);
        return NULL;
    }
    faults->has[FAULT_CLOSE_EACH] |= address_is_network(&options->link.address) &&
                                     login_scheme(options->link.login)->hangs_up_after_reply;
    /* "--state fault" with no error named gets the model's first one. */
    if (state == POWER_FAULT && model->errors &&
        projector_value(projector, model->errors, now)->number == 0)
        projector_raise(projector, &model->error_bits[0], now);
    projector_set_faults(projector, *faults);
    return projector;
}
