#include "commands/commissioning/undo_command.h"

#include <string.h>

/* Quoted so that both a shell and the console take it as one word. */
static void add_word(struct buffer *out, const char *word)
{
    bool is_plain = *word != '\0';
    for (const char *at = word; *at; at++)
        is_plain &= byte_is_letter((uint8_t)*at) || byte_is_digit((uint8_t)*at) ||
                    strchr("+-.:/_@,", *at) != NULL;
    buffer_add_text(out, is_plain ? " " : " '");
    for (const char *at = word; *at; at++) {
        if (*at == '\'')
            buffer_add_text(out, "'\"'\"'");
        else
            buffer_add_byte(out, (uint8_t)*at);
    }
    buffer_add_text(out, is_plain ? "" : "'");
}

void undo_command(struct buffer *out, const char *path, const struct options *options)
{
    buffer_add_text(out, options ? "projcon" : ":apply");
    for (enum option_id id = 0; options && id < OPTION_COUNT; id++) {
        const struct option_info *info = &option_infos[id];
        if (info->scope != SCOPE_LINK || id == OPTION_CAPTURE || !options_has(options, id))
            continue;
        if (info->letter)
            buffer_printf(out, " -%c", info->letter);
        else
            buffer_printf(out, " --%s", info->name);
        if (info->argument)
            add_word(out, options_text(options, id));
    }
    buffer_add_text(out, options ? " apply" : "");
    add_word(out, path);
}
