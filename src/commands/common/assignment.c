#include "commands/common/assignment.h"

#include <string.h>

#include "base/text.h"

/* Whether the argument at `index` belongs to the assignment that `text` has begun. */
static bool continues(const struct buffer *text, const struct job *job, size_t index)
{
    const char *word = job->arguments[index];
    bool starts_the_next = index + 1 < job->argument_count && *job->arguments[index + 1] == '=';
    if (!strchr(buffer_text(text), '='))
        return *word == '=';
    const struct model *model = job->connection->model;
    return !strchr(word, '=') && !starts_the_next &&
           (span_ends(buffer_span(text), span_of("=")) || !model || !model_control(model, word));
}

bool assignment_next(struct assignment *assignment, struct job *job, size_t *index)
{
    if (*index == job->argument_count)
        return false;
    struct buffer text = {0};
    do
        buffer_add_item(&text, " ", job->arguments[(*index)++]);
    while (*index < job->argument_count && continues(&text, job, *index));
    char *rest = arena_adopt(&job->arena, buffer_release(&text));
    assignment->name = text_next_item(&rest, '=');
    assignment->value = rest ? text_trim(rest) : NULL;
    return true;
}
