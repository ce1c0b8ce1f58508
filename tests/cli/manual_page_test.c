/* The manual page has an entry for each command and option of the tables, and for no other. */
#include "support/testing.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "commands/common/subcommand.h"

/* The first words of each entry's heading, from COMMANDS to the end of OPTIONS: "|-p, --port|". */
static char *headings(void)
{
    char *page = xstrdup(file_text(TOP_BUILDDIR "/doc/projcon.1"));
    char *rest = strstr(page, ".SH COMMANDS");
    struct buffer all = {0};
    bool is_heading = false;
    for (char *line; (line = text_next_item(&rest, '\n')) && !strstr(line, ".SH EXIT");) {
        const char *at = is_heading ? line + strcspn(line, " ") : "";
        for (at += strspn(at, " \""); *at && *at != '"' && (*at != ' ' || at[-1] == ','); at++) {
            if (*at != '\\')
                buffer_add_byte(&all, (uint8_t)*at);
        }
        buffer_add_text(&all, is_heading || all.size == 0 ? "|" : "");
        is_heading = strcmp(line, ".TP") == 0 || strcmp(line, ".TQ") == 0;
    }
    free(page);
    return buffer_release(&all);
}

static void strike_out(char *all, const char *heading)
{
    char wanted[64];
    text_format(wanted, sizeof wanted, "|%s|", heading);
    assert_contains(all, wanted);
    char *at = strstr(all, wanted);
    const char *after = at + strlen(wanted) - 1;
    memmove(at, after, strlen(after) + 1);
}

static void the_page_and_the_tables_agree(void **state)
{
    (void)state;
    char *all = headings();
    for (const struct subcommand *const *subcommand = subcommands; *subcommand; subcommand++)
        strike_out(all, (*subcommand)->name);
    for (const struct option_info *info = option_infos; info < option_infos + OPTION_COUNT;
         info++) {
        char heading[48];
        if (info->letter)
            text_format(heading, sizeof heading, "-%c, --%s", info->letter, info->name);
        else
            text_format(heading, sizeof heading, "--%s", info->name);
        strike_out(all, heading);
    }
    assert_string_equal(all, "|");
    free(all);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_page_and_the_tables_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
