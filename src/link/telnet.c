#include "link/telnet.h"

enum {
    OPTION_BINARY = 0,
    OPTION_ECHO = 1,
    OPTION_NO_GO_AHEAD = 3,
    END_PARAMETERS = 240,
    BEGIN_PARAMETERS = 250,
    WILL = 251,
    WONT = 252,
    DO = 253,
    DONT = 254,
    IAC = 255,
};

/* The commands that went one way during one call. */
struct commands {
    struct buffer bytes;
    struct buffer words;
};

struct pass {
    struct telnet *telnet;
    struct buffer *data;
    struct commands heard;
    struct commands said;
};

static void describe(struct commands *commands, uint8_t verb, uint8_t option)
{
    static const char *const verbs[] = {"will", "won't", "do", "don't"};
    static const char *const options[] = {[OPTION_BINARY] = "binary",
                                          [OPTION_ECHO] = "echo",
                                          [OPTION_NO_GO_AHEAD] = "suppress go-ahead"};
    buffer_add_text(&commands->words, commands->words.size ? ", " : "telnet: ");
    if (option < COUNT_OF(options) && options[option])
        buffer_printf(&commands->words, "%s %s", verbs[verb - WILL], options[option]);
    else
        buffer_printf(&commands->words, "%s option %u", verbs[verb - WILL], option);
}

static void say(struct commands *said, uint8_t verb, uint8_t option)
{
    const uint8_t command[] = {IAC, verb, option};
    buffer_add(&said->bytes, (struct span){command, sizeof command});
    describe(said, verb, option);
}

static void report(struct commands *commands, enum link_event_kind kind, struct events *events)
{
    if (commands->bytes.size > 0)
        events_add(events, kind, buffer_span(&commands->bytes),
                   commands->words.size ? buffer_text(&commands->words) : "telnet command");
    buffer_free(&commands->bytes);
    buffer_free(&commands->words);
}

static void send_commands(struct commands *said, struct buffer *wire, struct events *events)
{
    buffer_add(wire, buffer_span(&said->bytes));
    report(said, LINK_SETUP_SENT, events);
}

void telnet_start(struct telnet *telnet, struct buffer *wire, struct events *events)
{
    static const uint8_t wanted[] = {OPTION_BINARY, OPTION_NO_GO_AHEAD};
    struct commands said = {0};
    *telnet = (struct telnet){0};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        telnet->ours[wanted[i]] = TELNET_ASKED;
        telnet->theirs[wanted[i]] = TELNET_ASKED;
        say(&said, WILL, wanted[i]);
        say(&said, DO, wanted[i]);
    }
    send_commands(&said, wire, events);
}

/* Only a change is answered, and a refusal is given once, so no peer can keep us talking. */
static void negotiate(struct pass *pass, uint8_t verb, uint8_t option)
{
    bool about_us = verb == DO || verb == DONT;
    enum telnet_option *state = &(about_us ? pass->telnet->ours : pass->telnet->theirs)[option];
    enum telnet_option before = *state;
    describe(&pass->heard, verb, option);
    if (before == TELNET_REFUSED)
        return;
    if (verb == WONT || verb == DONT) {
        *state = before == TELNET_ON ? TELNET_REFUSED : TELNET_OFF;
    } else if (option == OPTION_BINARY || option == OPTION_NO_GO_AHEAD) {
        *state = TELNET_ON;
        if (before == TELNET_OFF)
            say(&pass->said, about_us ? WILL : DO, option);
    } else {
        *state = TELNET_REFUSED;
    }
    if (*state == TELNET_REFUSED)
        say(&pass->said, about_us ? WONT : DONT, option);
}

static void take_data(struct pass *pass, uint8_t byte)
{
    struct telnet *telnet = pass->telnet;
    bool is_padding = byte == 0 && telnet->after_cr && telnet->theirs[OPTION_BINARY] != TELNET_ON;
    telnet->after_cr = byte == '\r';
    if (!is_padding)
        buffer_add_byte(pass->data, byte);
}

static enum telnet_position take_command(struct pass *pass, uint8_t byte)
{
    if (byte == IAC) {
        take_data(pass, byte);
        return TELNET_IN_DATA;
    }
    buffer_add_byte(&pass->heard.bytes, IAC);
    buffer_add_byte(&pass->heard.bytes, byte);
    pass->telnet->verb = byte;
    if (byte >= WILL)
        return TELNET_AT_OPTION;
    return byte == BEGIN_PARAMETERS ? TELNET_IN_PARAMETERS : TELNET_IN_DATA;
}

static enum telnet_position take(struct pass *pass, uint8_t byte)
{
    enum telnet_position position = pass->telnet->position;
    if (position == TELNET_AT_COMMAND)
        return take_command(pass, byte);
    if (position == TELNET_IN_DATA) {
        if (byte == IAC)
            return TELNET_AT_COMMAND;
        take_data(pass, byte);
        return TELNET_IN_DATA;
    }
    buffer_add_byte(&pass->heard.bytes, byte);
    if (position == TELNET_AT_OPTION) {
        negotiate(pass, pass->telnet->verb, byte);
        return TELNET_IN_DATA;
    }
    if (position == TELNET_IN_PARAMETERS)
        return byte == IAC ? TELNET_AT_PARAMETER_COMMAND : TELNET_IN_PARAMETERS;
    return byte == END_PARAMETERS ? TELNET_IN_DATA : TELNET_IN_PARAMETERS;
}

void telnet_receive(struct telnet *telnet, struct span bytes, struct buffer *data,
                    struct buffer *wire, struct events *events)
{
    struct pass pass = {.telnet = telnet, .data = data};
    for (size_t i = 0; i < bytes.size; i++)
        telnet->position = take(&pass, bytes.data[i]);
    report(&pass.heard, LINK_SETUP_RECEIVED, events);
    send_commands(&pass.said, wire, events);
}

void telnet_send(const struct telnet *telnet, struct span data, struct buffer *wire)
{
    /* A peer that has not answered may speak no telnet, and would pass a NUL on. */
    bool is_text = telnet_is_settled(telnet) && telnet->ours[OPTION_BINARY] != TELNET_ON;
    for (size_t i = 0; i < data.size; i++) {
        buffer_add_byte(wire, data.data[i]);
        if (data.data[i] == IAC)
            buffer_add_byte(wire, IAC);
        else if (is_text && data.data[i] == '\r' &&
                 (i + 1 == data.size || data.data[i + 1] != '\n'))
            buffer_add_byte(wire, 0);
    }
}

bool telnet_is_settled(const struct telnet *telnet)
{
    return telnet->ours[OPTION_BINARY] != TELNET_ASKED;
}

bool telnet_is_greeting(uint8_t first, uint8_t second)
{
    return first == IAC && second >= WILL && second <= DONT;
}
