/* The search of one network host: which ports are open, who greets there, and who answers. */
#include <stdlib.h>

#include "detect/confirm.h"
#include "detect/sweep.h"

/* A probe that comes before a slow greeting would be taken for the password. */
#define GREETING_WAIT (400 * MILLISECOND)
#define EXPECTED_GREETING_WAIT (1500 * MILLISECOND)
/* Once one port has answered, the host is there, and a port that stays silent is filtered. */
#define STRAGGLER_WAIT (1200 * MILLISECOND)
#define LOGIN_TIMEOUT (12 * SECOND)
#define CHALLENGE_TIMEOUT (2 * SECOND)

struct door {
    struct link_config link;
    const struct model *usual; /* whose port this is, or NULL */
    const struct candidate *greeter;
    bool is_open;
};

struct doors {
    struct door *items;
    size_t count;
};

static size_t richness(const struct door *door)
{
    const struct model *model = door->greeter ? door->greeter->model : door->usual;
    size_t settings = 0;
    for (size_t i = 0; model && i < model->control_count; i++)
        settings += control_is_writable(&model->controls[i]);
    return settings;
}

static int by_richness(const void *a, const void *b)
{
    return (richness(a) < richness(b)) - (richness(a) > richness(b));
}

static void add_door(struct search *search, struct doors *doors, const struct link_config *host,
                     uint16_t port)
{
    struct door door = {.link = *host};
    door.link.address.port = port;
    door.link.login = LOGIN_NONE;
    for (size_t i = 0; i < doors->count; i++) {
        if (doors->items[i].link.address.port == port)
            return;
    }
    for (size_t i = 0; i < search->lineup.count && !door.usual; i++) {
        if (search->lineup.items[i].model->tcp_port == port)
            door.usual = search->lineup.items[i].model;
    }
    if (port != 0)
        *ARENA_PUSH(&search->arena, doors->items, doors->count) = door;
}

static struct doors list_doors(struct search *search, const struct link_config *host)
{
    struct doors doors = {0};
    add_door(search, &doors, host, host->address.port);
    for (size_t i = 0; host->address.port == 0 && i < search->lineup.count; i++)
        add_door(search, &doors, host, search->lineup.items[i].model->tcp_port);
    return doors;
}

/* Listening, on all ports at once */

/* Until when this port is worth listening to. */
static usec listen_deadline(const struct search *search, const struct door *door,
                            const struct trial *trial, usec first_up_at)
{
    bool expects_greeting = door->usual && door->usual->greeting.size > 0;
    if (trial_is_over(trial) || lineup_greeter(search->lineup, buffer_span(&trial->heard)))
        return LONG_AGO;
    if (trial->first_up_at == NEVER)
        return first_up_at == NEVER ? NEVER : first_up_at + STRAGGLER_WAIT;
    return trial->first_up_at + (expects_greeting ? EXPECTED_GREETING_WAIT : GREETING_WAIT);
}

static usec survey_deadline(const struct search *search, struct doors doors,
                            const struct trial *trials)
{
    usec first_up_at = NEVER;
    usec deadline = LONG_AGO;
    for (size_t i = 0; i < doors.count; i++)
        first_up_at = usec_min(first_up_at, trials[i].first_up_at);
    for (size_t i = 0; i < doors.count; i++)
        deadline =
            usec_max(deadline, listen_deadline(search, &doors.items[i], &trials[i], first_up_at));
    return deadline;
}

static void note_failure(struct search *search, const struct trial *trial,
                         const struct link_config *link)
{
    struct failure failure = failure_of(trial, link);
    search_fail(search, &failure);
}

/* Returns how many ports are closed. */
static size_t survey(struct search *search, struct doors doors)
{
    size_t closed = 0;
    struct trial *trials = arena_array(&search->arena, doors.count, sizeof *trials);
    for (size_t i = 0; i < doors.count; i++)
        trial_open(&trials[i], &search->journal, &doors.items[i].link);
    while (trials_wait(trials, doors.count, survey_deadline(search, doors, trials)))
        continue;
    for (size_t i = 0; i < doors.count; i++) {
        struct door *door = &doors.items[i];
        door->is_open = trials[i].first_up_at != NEVER && !trial_is_over(&trials[i]);
        if (!trials[i].speaks_telnet)
            door->greeter = lineup_greeter(search->lineup, buffer_span(&trials[i].heard));
        bool is_closed = trials[i].problem == LINK_REFUSED && trials[i].first_up_at == NEVER;
        closed += is_closed;
        /* A port that turns us away says more than one that is closed. */
        if (trials[i].problem == LINK_REFUSED && !is_closed)
            search->failure = failure_of(&trials[i], &door->link);
        else if (trial_is_over(&trials[i]))
            note_failure(search, &trials[i], &door->link);
        trial_close(&trials[i]);
    }
    return closed;
}

static void explain_all_refused(struct search *search, struct doors doors,
                                const struct address *host)
{
    struct buffer ports = {0};
    for (size_t i = 0; i < doors.count; i++)
        buffer_printf(&ports, "%s%u", i ? ", " : "", doors.items[i].link.address.port);
    error_set(&search->failure.cause,
              "%s refused the connection on each known port (%s); switch network control on in "
              "the projector, or name the port, as in %s:4001",
              ADDRESS_TEXT(host), buffer_text(&ports), ADDRESS_TEXT(host));
    buffer_free(&ports);
}

/* Asking, on one port after another */

static bool is_turned_away(const struct trial *trial)
{
    return trial->problem == LINK_NEEDS_PASSWORD || trial->problem == LINK_WRONG_PASSWORD;
}

/* False when nothing else may be tried: a wrong password is spent once. */
static bool conclude(struct search *search, const struct trial *trial,
                     const struct link_config *link, const struct candidate *owner)
{
    if (is_turned_away(trial)) {
        search->finding = (struct finding){owner, *link, .needs_password = true};
        search->failure = failure_of(trial, link);
    } else if (!search->finding.candidate) {
        note_failure(search, trial, link);
    }
    return trial->problem != LINK_WRONG_PASSWORD;
}

static bool has_relatives(const struct search *search, const struct candidate *candidate)
{
    size_t members = 0;
    for (size_t i = 0; i < search->lineup.count; i++)
        members += candidates_are_related(&search->lineup.items[i], candidate);
    return members > 1;
}

/* A greeting and a login are proof, even of a unit that is deaf for now. The probe puts the
 * password to the test. */
static bool log_in(struct search *search, const struct door *door)
{
    struct finding finding = {.candidate = door->greeter, .link = door->link};
    struct trial trial;
    struct ear ear;
    finding.link.login = door->greeter->model->login;
    trial_open(&trial, &search->journal, &finding.link);
    ear_init(&ear, door->greeter, &trial);
    if (trial_await_up(&trial, clock_now() + LOGIN_TIMEOUT) && proof_ask_probe(&ear) &&
        has_relatives(search, door->greeter))
        proof_obtain(&ear, finding.name);
    trial_await_quiet(&trial, door->greeter->model->timing.gap);
    if (trial.first_up_at != NEVER && !trial_is_over(&trial))
        search->finding = finding;
    bool may_go_on = conclude(search, &trial, &finding.link, door->greeter);
    trial_close(&trial);
    return may_go_on;
}

static bool is_quiet(const struct candidate *candidate, const void *unused)
{
    (void)unused;
    return !candidate->model->is_network_only || candidate->model->greeting.size == 0;
}

static bool has_quiet_login(const struct candidate *candidate, const void *unused)
{
    (void)unused;
    return candidate->model->login != LOGIN_NONE && candidate->model->greeting.size == 0;
}

/* With `owner`, under its login. */
static bool knock(struct search *search, struct door *door, struct lineup lineup,
                  const struct candidate *owner)
{
    struct link_config link = door->link;
    struct trial trial;
    link.login = owner ? owner->model->login : LOGIN_NONE;
    bool is_challenging = owner && link.has_password;
    trial_open(&trial, &search->journal, &link);
    bool is_up =
        trial_await_up(&trial, clock_now() + (is_challenging ? CHALLENGE_TIMEOUT : LOGIN_TIMEOUT));
    if (is_up && !sweep(search, &trial, &link, lineup))
        door->greeter = lineup_greeter(search->lineup, buffer_span(&trial.heard));
    /* A peer that ignores the challenge has no such login, which is no failure. */
    bool may_go_on = (is_challenging && !is_up) || conclude(search, &trial, &link, owner);
    trial_close(&trial);
    return may_go_on;
}

/* A login that starts with no greeting stays out of the way without a password, and still knows
 * its own refusal. */
static bool ask_at(struct search *search, struct door *door)
{
    struct lineup quiet = lineup_filter(&search->arena, search->lineup, is_quiet, NULL);
    struct lineup locked = lineup_filter(&search->arena, quiet, has_quiet_login, NULL);
    const struct candidate *owner = locked.count > 0 ? locked.items : NULL;
    if (!door->greeter && owner && door->link.has_password) {
        if (!knock(search, door, locked, owner))
            return false;
        owner = NULL;
    }
    if (!door->greeter && !search->finding.candidate)
        knock(search, door, quiet, owner);
    return !door->greeter || search->finding.candidate || log_in(search, door);
}

static void ask_at_each(struct search *search, struct doors doors)
{
    struct finding locked = {0};
    for (size_t i = 0; i < doors.count && !job_is_cancelled(search->job); i++) {
        if (!doors.items[i].is_open && !doors.items[i].greeter)
            continue;
        search_announce(search, ADDRESS_TEXT(&doors.items[i].link.address), 0, 0);
        if (!ask_at(search, &doors.items[i]) ||
            (search->finding.candidate && !search->finding.needs_password))
            return;
        locked = locked.candidate ? locked : search->finding;
        search->finding = (struct finding){0};
    }
    search->finding = locked;
}

void search_host(struct search *search, const struct link_config *host)
{
    struct doors doors = list_doors(search, host);
    if (doors.count == 0)
        return;
    search_announce(search, ADDRESS_TEXT(&host->address), 0, 0);
    if (survey(search, doors) == doors.count && doors.count > 1)
        explain_all_refused(search, doors, &host->address);
    qsort(doors.items, doors.count, sizeof *doors.items, by_richness);
    ask_at_each(search, doors);
}
