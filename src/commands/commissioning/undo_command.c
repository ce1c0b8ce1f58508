#include "commands/commissioning/undo_command.h"

#include "commands/common/words.h"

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
            words_add_quoted(out, options_text(options, id));
    }
    buffer_add_text(out, options ? " apply" : "");
    words_add_quoted(out, path);
}
