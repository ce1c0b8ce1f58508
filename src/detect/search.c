#include "detect/search.h"

#include "base/text.h"

/* Without a terminal, progress cannot be taken back, and a quick find needs none. */
#define UNLOGGED_TIME (3 * SECOND)

void search_announce(struct search *search, const char *what, size_t done, size_t total)
{
    const struct job *job = search->job;
    char text[512];
    text_format(text, sizeof text, "Detecting: trying %s", what);
    journal_note(&search->journal, text);
    if (job->user->width > 0 || job_is_in_console(job) ||
        clock_now() >= search->began_at + UNLOGGED_TIME)
        job_progress(job, text, done, total);
}

static enum problem problem_of(const struct trial *trial)
{
    static const enum problem problems[] = {
        [LINK_MISSING] = PROBLEM_MISSING,
        [LINK_DENIED] = PROBLEM_DENIED,
        [LINK_BUSY] = PROBLEM_BUSY,
        [LINK_REFUSED] = PROBLEM_REFUSED,
        [LINK_UNSUPPORTED] = PROBLEM_REFUSED,
        [LINK_UNREACHABLE] = PROBLEM_SILENT,
        [LINK_NEEDS_PASSWORD] = PROBLEM_DENIED,
        [LINK_WRONG_PASSWORD] = PROBLEM_DENIED,
    };
    if (trial->problem != LINK_PROBLEM_NONE)
        return problems[trial->problem];
    if (trial->speaks_telnet)
        return PROBLEM_GARBAGE;
    if (trial->heard.size == 0)
        return PROBLEM_SILENT;
    return span_equal(buffer_span(&trial->heard), buffer_span(&trial->sent)) ? PROBLEM_LOOPBACK
                                                                             : PROBLEM_GARBAGE;
}

struct failure failure_of(const struct trial *trial, const struct link_config *link)
{
    struct failure failure = {
        .is_known = true, .problem = problem_of(trial), .cause = trial->trouble, .link = *link};
    failure.has_parity_errors = trial->parity_errors.size > 0;
    frame_set(&failure.sample, buffer_span(&trial->heard));
    return failure;
}

void search_fail(struct search *search, const struct failure *failure)
{
    if (!search->failure.is_known || failure->problem > search->failure.problem)
        search->failure = *failure;
}
