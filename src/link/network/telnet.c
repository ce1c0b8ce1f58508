#include "link/network/telnet.h"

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
struct telnet_commands {
    struct buffer bytes;
    struct buffer words;
};

/* One call of telnet_receive(). */
struct telnet_input {
    struct telnet *telnet;
    struct buffer *data;
    struct telnet_commands received;
    struct telnet_commands sent;
};

static void describe(struct telnet_commands *commands, uint8_t command, uint8_t option)
{
    static const char *const names[] = {"will", "won't", "do", "don't"};
    static const char *const options[] = {[OPTION_BINARY] = "binary",
                                          [OPTION_ECHO] = "echo",
                                          [OPTION_NO_GO_AHEAD] = "suppress go-ahead"};
    buffer_add_text(&commands->words, commands->words.size ? ", " : "telnet: ");
    if (option < COUNT_OF(options) && options[option])
        buffer_printf(&commands->words, "%s %s", names[command - WILL], options[option]);
    else
        buffer_printf(&commands->words, "%s option %u", names[command - WILL], option);
}

static void add_command(struct telnet_commands *sent, uint8_t command, uint8_t option)
{
    const uint8_t bytes[] = {IAC, command, option};
    buffer_add(&sent->bytes, (struct span){bytes, sizeof bytes});
    describe(sent, command, option);
}

static void report(struct telnet_commands *commands, enum link_event_kind kind,
                   struct events *events)
{
    if (commands->bytes.size > 0)
        events_add(events, kind, buffer_span(&commands->bytes),
                   commands->words.size ? buffer_text(&commands->words) : "telnet command");
    buffer_free(&commands->bytes);
    buffer_free(&commands->words);
}

void telnet_start(struct telnet *telnet, struct buffer *wire, struct events *events)
{
    static const uint8_t wanted[] = {OPTION_BINARY, OPTION_NO_GO_AHEAD};
    struct telnet_commands sent = {0};
    *telnet = (struct telnet){0};
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        telnet->ours[wanted[i]] = TELNET_ASKED;
        telnet->theirs[wanted[i]] = TELNET_ASKED;
        add_command(&sent, WILL, wanted[i]);
        add_command(&sent, DO, wanted[i]);
    }
    buffer_add(wire, buffer_span(&sent.bytes));
    report(&sent, LINK_SETUP_SENT, events);
}

/* Only a change is answered, and a refusal is given once, so no peer can keep us talking. */
static void negotiate(struct telnet_input *input, uint8_t command, uint8_t option)
{
    bool about_us = command == DO || command == DONT;
    enum telnet_option *state = &(about_us ? input->telnet->ours : input->telnet->theirs)[option];
    enum telnet_option before = *state;
    describe(&input->received, command, option);
    if (before == TELNET_REFUSED)
        return;
    if (command == WONT || command == DONT) {
        *state = before == TELNET_ON ? TELNET_REFUSED : TELNET_OFF;
    } else if (option == OPTION_BINARY || option == OPTION_NO_GO_AHEAD) {
        *state = TELNET_ON;
        if (before == TELNET_OFF)
            add_command(&input->sent, about_us ? WILL : DO, option);
    } else {
        *state = TELNET_REFUSED;
    }
    if (*state == TELNET_REFUSED)
        add_command(&input->sent, about_us ? WONT : DONT, option);
}

/* Where a CR gets a NUL after it. A peer that has not answered may speak no telnet, and then the 00
 * of 0D 00 is data. */
static bool is_in_text_mode(const enum telnet_option *options)
{
    return options[OPTION_BINARY] != TELNET_ON && options[OPTION_BINARY] != TELNET_ASKED;
}

static void take_data(struct telnet_input *input, uint8_t byte)
{
    struct telnet *telnet = input->telnet;
    bool is_padding = byte == 0 && telnet->after_cr && is_in_text_mode(telnet->theirs);
    telnet->after_cr = byte == '\r';
    if (!is_padding)
        buffer_add_byte(input->data, byte);
}

static enum telnet_position take_command(struct telnet_input *input, uint8_t byte)
{
    /* No command has such a code, so the FF before it was data from a peer that does not double it.
     */
    if (byte < END_PARAMETERS)
        take_data(input, IAC);
    if (byte == IAC || byte < END_PARAMETERS) {
        take_data(input, byte);
        return TELNET_IN_DATA;
    }
    buffer_add_byte(&input->received.bytes, IAC);
    buffer_add_byte(&input->received.bytes, byte);
    input->telnet->command = byte;
    if (byte >= WILL)
        return TELNET_AT_OPTION;
    return byte == BEGIN_PARAMETERS ? TELNET_IN_PARAMETERS : TELNET_IN_DATA;
}

static enum telnet_position take(struct telnet_input *input, uint8_t byte)
{
    enum telnet_position position = input->telnet->position;
    if (position == TELNET_AT_COMMAND)
        return take_command(input, byte);
    if (position == TELNET_IN_DATA) {
        if (byte == IAC)
            return TELNET_AT_COMMAND;
        take_data(input, byte);
        return TELNET_IN_DATA;
    }
    buffer_add_byte(&input->received.bytes, byte);
    if (position == TELNET_AT_OPTION) {
        negotiate(input, input->telnet->command, byte);
        return TELNET_IN_DATA;
    }
    if (position == TELNET_IN_PARAMETERS)
        return byte == IAC ? TELNET_AT_PARAMETER_COMMAND : TELNET_IN_PARAMETERS;
    return byte == END_PARAMETERS ? TELNET_IN_DATA : TELNET_IN_PARAMETERS;
}

void telnet_receive(struct telnet *telnet, struct span bytes, struct buffer *data,
                    struct buffer *wire, struct events *events)
{
    struct telnet_input input = {.telnet = telnet, .data = data};
    for (size_t i = 0; i < bytes.size; i++)
        telnet->position = take(&input, bytes.data[i]);
    report(&input.received, LINK_SETUP_RECEIVED, events);
    buffer_add(wire, buffer_span(&input.sent.bytes));
    report(&input.sent, LINK_SETUP_SENT, events);
}

void telnet_send(const struct telnet *telnet, struct span data, struct buffer *wire)
{
    bool is_text = is_in_text_mode(telnet->ours);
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
