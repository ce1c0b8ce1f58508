#include "model/condition.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Counts from 1; 0 if it is not there. */
static size_t place_in_list(const char *list, const char *word)
{
    size_t length = strlen(word);
    size_t place = 1;
    for (const char *at = list; *at; at += strspn(at, " "), place++) {
        size_t item = strcspn(at, " ");
        if (item == length && strncmp(at, word, length) == 0)
            return place;
        at += item;
    }
    return 0;
}

static bool list_has(const char *list, const char *word)
{
    return place_in_list(list, word) > 0;
}

static bool word_fits(const struct clause *clause, const char *word, const struct value *value)
{
    if (clause->test == TEST_READS)
        return text_glob(span_of(word), value_code(value), false);
    if (clause->test != TEST_HAS)
        return text_alike(value->text, word);
    if (clause->control->type == TYPE_NUMBER)
        return value->number > 0 && ((unsigned long)value->number & strtoul(word, NULL, 16)) != 0;
    return list_has(value->text, word);
}

bool clause_holds(const struct clause *clause, const struct value *value)
{
    bool fits = false;
    for (size_t i = 0; i < clause->word_count && !fits; i++)
        fits = word_fits(clause, clause->words[i], value);
    return fits != (clause->test == TEST_IS_NOT);
}

static enum truth judge_clause(const struct clause *clause, const struct values *values)
{
    const struct value *value = values_find(values, clause->control);
    if (!value)
        return TRUTH_UNKNOWN;
    return clause_holds(clause, value) ? TRUTH_YES : TRUTH_NO;
}

enum truth condition_judge(const struct condition *condition, const struct values *values)
{
    enum truth best = TRUTH_NO;
    enum truth all = TRUTH_YES;
    for (size_t i = 0; i < condition->count; i++) {
        if (condition->clauses[i].follows_or) {
            best = all > best ? all : best;
            all = TRUTH_YES;
        }
        enum truth truth = judge_clause(&condition->clauses[i], values);
        all = truth < all ? truth : all;
    }
    return all > best ? all : best;
}

const struct clause *condition_false_clause(const struct condition *condition,
                                            const struct values *values)
{
    for (size_t i = 0; i < condition->count; i++) {
        if (judge_clause(&condition->clauses[i], values) == TRUTH_NO)
            return &condition->clauses[i];
    }
    return NULL;
}

const struct command *variants_pick(const struct variants *variants, const struct values *values)
{
    for (size_t i = 0; i < variants->count; i++) {
        if (condition_judge(&variants->items[i].when, values) == TRUTH_YES)
            return variants->items[i].command;
    }
    return NULL;
}

enum truth choice_is_offered(const struct control *control, const struct choice *choice,
                             const struct values *values)
{
    if (!control->offered_by)
        return TRUTH_YES;
    const struct value *list = values_find(values, control->offered_by);
    if (!list)
        return control->offered_by->is_optional ? TRUTH_YES : TRUTH_UNKNOWN;
    return list_has(list->text, choice->word) ? TRUTH_YES : TRUTH_NO;
}

const char *choice_label(const struct choice *choice, const struct values *values)
{
    const struct value *own = choice->unit_label ? values_find(values, choice->unit_label) : NULL;
    if (!own || !choice->unit_label->lists_names)
        return own ? own->text : choice->label;
    const char *name = own->text;
    for (size_t i = place_in_list(own->text, choice->word); i > 0; i--)
        name += strlen(name) + 1;
    return name != own->text ? name : choice->label;
}
