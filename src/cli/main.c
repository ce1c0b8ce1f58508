/* Reads the command line, and runs one command or opens a screen. */
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "base/descriptors.h"
#include "base/fatal.h"
#include "cli/help.h"
#include "cli/interrupt.h"
#include "cli/terminal.h"
#include "commands/common/completion.h"
#include "commands/common/profile.h"
#include "commands/site/site_command.h"
#include "commands/subcommand_list.h"
#include "commands/tap.h"
#include "model/catalog.h"
#include "model/suggest.h"
#include "ui/ui.h"

_Static_assert((int)FATAL_STATUS == (int)STATUS_NO_LINK, "fatal_exit() gives a documented status");

/* Stands for "no command" where options are checked. */
static const struct subcommand the_console = {.name = "the console", .usage = ""};

/* For "projcon power on". Without -m, the first model that knows the words will do. */
static bool suggest_from_models(struct buffer *hint, const struct options *options)
{
    LOCAL_BUFFER(words);
    for (size_t i = 0; i < options->words.count; i++)
        buffer_add_item(&words, " ", options->words.items[i]);
    struct error ignored;
    struct catalog catalog = {0};
    const char *name = options_text(options, OPTION_MODEL);
    struct model *model = name ? catalog_open(name, &ignored) : NULL;
    if (model)
        suggest_commands(hint, model, buffer_text(&words), "");
    else
        catalog_load(&catalog);
    for (size_t i = 0; i < catalog.count && hint->size == 0; i++)
        suggest_commands(hint, catalog.models[i], buffer_text(&words), "");
    catalog_free(&catalog);
    model_free(model);
    return hint->size > 0;
}

/* A first word that is no command is the console's port. */
static bool take_port(struct options *options, struct error *error)
{
    const char *word = options->words.items[0];
    if (options->words.count == 1 && !options_has(options, OPTION_PORT) &&
        !options_has(options, OPTION_DEMO) && !site_is_named(options)) {
        options->words.count = 0;
        if (!profile_is_meant(word))
            return options_add(options, OPTION_PORT, word, error);
        struct options unused = {0};
        bool is_profile = profile_apply(&unused, word, error);
        options_free(&unused);
        if (is_profile || !subcommand_nearest(word))
            return is_profile && options_add(options, OPTION_PORT, word, error);
    }
    LOCAL_BUFFER(hint);
    if (suggest_from_models(&hint, options))
        return error_set(error, "unknown command '%s'%s", word, buffer_text(&hint));
    if (subcommand_nearest(word))
        return error_set(error, "unknown command '%s'; did you mean '%s'?", word,
                         subcommand_nearest(word));
    if (options->words.count > 1 && subcommand_find(options->words.items[1]))
        return error_set(error, "with a command, the port needs its option: -p %s", word);
    return error_set(error, "unknown command '%s'; 'projcon --help' lists them", word);
}

/* Without a selection, it runs on the site that the options name. */
static enum status run_command(const struct subcommand *subcommand, const struct options *options,
                               struct selection *selection)
{
    interrupt_catch();
    if (selection)
        selection->connection.lacks_thread = subcommand->only_reads;
    struct job job = job_begin(options, selection, terminal_user());
    enum status status = (selection ? subcommand_run : site_command_run)(subcommand, &job);
    /* A signal is the normal end of these two. Any other command may have been cut short. */
    if (interrupt_was_signalled() && subcommand != &subcommand_sim &&
        subcommand != &subcommand_tap && status < STATUS_WRONG_CALL)
        status = job_fail(&job, STATUS_NO_LINK, "cancelled");
    job_end(&job);
    return status;
}

static enum status fail(enum status status, const struct error *error)
{
    struct job job = {.user = terminal_user()};
    return job_fail_error(&job, status, error);
}

static enum status refuse(const struct error *error)
{
    return fail(STATUS_WRONG_CALL, error);
}

static enum status show_tap(struct selection *selection, int *ended_by)
{
    struct job job = job_begin(&selection->options, selection, terminal_user());
    struct tap *tap = NULL;
    enum status status = tap_open_for_job(&job, &tap);
    if (status == STATUS_DONE)
        ui_run_tap(selection, tap_address(tap), ended_by);
    tap_stop(tap);
    job_end(&job);
    return status;
}

static enum status show_replay(struct selection *selection, int *ended_by)
{
    const char *path = selection->options.words.items[1];
    struct error error;
    struct replay *replay =
        replay_open(selection->target.model, &selection->target.overrides, path, &error);
    if (!replay)
        return refuse(&error);
    connection_use_model(&selection->connection, replay_model(replay));
    ui_run_replay(selection, replay, path, ended_by);
    replay_close(replay);
    return STATUS_DONE;
}

static bool opens_screen(const struct subcommand *subcommand, const struct options *options)
{
    return !subcommand || subcommand == &subcommand_replay ||
           (subcommand == &subcommand_tap && !options_has(options, OPTION_PLAIN));
}

static bool check_screen(const char *instead, struct error *error)
{
    struct error cause;
    return ui_check(&cause) || error_set(error, "%s; %s", cause.message, instead);
}

static enum status show_site(const struct options *options, int *ended_by)
{
    struct error error;
    if (!check_screen("the command status prints the table instead", &error))
        return refuse(&error);
    struct job job = job_begin(options, NULL, terminal_user());
    struct site site;
    enum status status = site_open(&site, &job);
    if (status == STATUS_DONE && !site_prepare_captures(&site, &error))
        status = refuse(&error);
    if (status == STATUS_DONE)
        ui_run_site(&site, ended_by);
    site_free(&site);
    job_end(&job);
    return status;
}

static enum status show_screen(const struct subcommand *subcommand, struct selection *selection,
                               int *ended_by)
{
    struct error error;
    if (!check_screen(!subcommand ? "'projcon --help' lists the commands that need no screen"
                      : subcommand == &subcommand_tap
                          ? "--plain prints the trace instead"
                          : "'projcon decode FILE' prints a capture instead",
                      &error))
        return refuse(&error);
    if (subcommand)
        return (subcommand == &subcommand_tap ? show_tap : show_replay)(selection, ended_by);
    return ui_run_console(selection, ended_by, &error) ? STATUS_DONE : refuse(&error);
}

static enum status run(struct options *options, int *ended_by)
{
    struct error error;
    const struct subcommand *subcommand =
        options->words.count > 0 ? subcommand_find(options->words.items[0]) : NULL;
    if (options_has(options, OPTION_HELP)) {
        help_print(subcommand);
        return STATUS_DONE;
    }
    if (options_has(options, OPTION_VERSION)) {
        puts(PACKAGE_STRING);
        return STATUS_DONE;
    }
    descriptors_require_spare();
    if ((!subcommand && options->words.count > 0 && !take_port(options, &error)) ||
        !subcommand_check(subcommand ? subcommand : &the_console, options, &error))
        return refuse(&error);

    /* CSV is the table of a site, even if that has one row. */
    if (options_has(options, OPTION_CSV) || (subcommand && site_is_named(options)))
        return run_command(subcommand ? subcommand : &the_console, options, NULL);
    if (site_is_named(options))
        return show_site(options, ended_by);

    struct selection selection;
    enum status status = STATUS_WRONG_CALL;
    bool is_selected = selection_init(&selection, options, &error);
    if (selection.model)
        job_warn_of_model(&(struct job){.user = terminal_user()}, selection.model);
    if (!is_selected)
        refuse(&error);
    else if (opens_screen(subcommand, &selection.options))
        status = show_screen(subcommand, &selection, ended_by);
    else
        status = run_command(subcommand, &selection.options, &selection);
    selection_free(&selection);
    return status;
}

int main(int argc, char **argv)
{
    descriptors_reserve_standard();
    /* Numbers keep their point in every locale. */
    setlocale(LC_CTYPE, "");
    if (argc == 4 && strcmp(argv[1], COMPLETION_REQUEST) == 0)
        return completion_print_for_shell(argv[2], argv[3]) ? 0 : 1;
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    struct options options = {0};
    struct error error;
    int ended_by = 0;
    enum status status = options_parse(&options, (const char *const *)argv + 1,
                                       argc > 0 ? (size_t)argc - 1 : 0, &error)
                             ? run(&options, &ended_by)
                             : refuse(&error);
    options_free(&options);
    if (!terminal_finish(&error))
        status = status_worst(status, fail(STATUS_REJECTED, &error));
    if (!capture_finish_all(&error))
        status = status_worst(status, fail(STATUS_REJECTED, &error));
    interrupt_finish();
    /* A signal that closed the screen now ends the process, so that its sender sees it did. */
    if (ended_by && signal(ended_by, SIG_DFL) != SIG_ERR)
        raise(ended_by);
    return (int)status;
}
