#include "cli/help.h"

#include <stdio.h>
#include <string.h>

#include "output/table.h"

enum {
    WIDTH = 79,
    SECOND_COLUMN = 24,
};

static void print_wrapped(const char *text, size_t indent)
{
    LOCAL_BUFFER(lines);
    table_wrap(&lines, text, indent, WIDTH);
    fputs(buffer_text(&lines), stdout);
}

static void print_item(int used, const char *text)
{
    if (used >= SECOND_COLUMN - 1) {
        putchar('\n');
        used = 0;
    }
    printf("%*s", SECOND_COLUMN - used, "");
    print_wrapped(text, SECOND_COLUMN);
}

static void print_overview(void)
{
    puts("Usage: projcon [OPTIONS] [PORT]            open the console\n"
         "       projcon [OPTIONS] COMMAND [ARGS]    do one thing and exit\n\n"
         "Commands ('projcon COMMAND --help' tells more):");
    for (const struct subcommand *const *row = subcommands; *row; row++) {
        /* A long usage is left to the command's own help. */
        bool fits = strlen((*row)->name) + strlen((*row)->usage) + 5 <= SECOND_COLUMN;
        print_item(printf("  %s %s", (*row)->name, fits ? (*row)->usage : "..."), (*row)->summary);
    }
    puts("\nOptions, before or after the command (also -h, --help and -V, --version):");
    for (size_t id = 0; id < OPTION_COUNT; id++) {
        const struct option_info *option = &option_infos[id];
        if (!option->help || id == OPTION_HELP || id == OPTION_VERSION)
            continue;
        int used = option->letter ? printf("  -%c, ", option->letter) : printf("  ");
        used += printf("--%s%s%s", option->name, option->argument ? " " : "",
                       option->argument ? option->argument : "");
        print_item(used, option->help);
    }
    puts("\nExamples: projcon --demo\n"
         "          projcon -p /dev/ttyUSB0 set power=on input=hdmi1\n"
         "Exit status: 0 done; 1 refused, not applied, or different; 2 a wrong call or a\n"
         "bad file, and nothing was written; 3 no link or no answer.");
}

void help_print(const struct subcommand *subcommand)
{
    if (!subcommand) {
        print_overview();
        return;
    }
    printf("Usage: projcon [OPTIONS] %s %s\n\n%c%s.\n", subcommand->name, subcommand->usage,
           subcommand->summary[0] - 'a' + 'A', subcommand->summary + 1);
    if (subcommand->details)
        print_wrapped(subcommand->details, 0);
    puts("\n'projcon --help' lists the options that every command takes.");
}
