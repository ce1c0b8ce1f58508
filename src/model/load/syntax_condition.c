/* Parses conditions, such as "power is on and input is video|s-video". */
#include "model/load/syntax.h"

#include <string.h>

#include "base/text.h"
#include "model/json_code.h"

static char *next_word(char **rest)
{
    char *word = text_next_item(rest, ' ');
    while (word && *word == '\0')
        word = text_next_item(rest, ' ');
    return word;
}

/* A word that can never match is a typing mistake, and would silently turn a rule off. */
static const char *checked_word(struct loader *loader, const struct ini_entry *entry,
                                const struct clause *clause, const char *word)
{
    const struct control *control = clause->control;
    bool is_bit = clause->test == TEST_HAS && control->type == TYPE_NUMBER;
    if (clause->test == TEST_HAS && !is_bit && !control->list_of && !json_code_is_list(control))
        loader_fail(loader, entry, "'has' is for numbers and lists; try '%s is'", control->name);
    if (is_bit && strspn(word, "0123456789abcdefABCDEF") != strlen(word))
        loader_fail(loader, entry, "'has' takes a bit in hex, such as 080, not '%s'", word);
    bool is_hex = clause->test == TEST_READS && control->is_binary && control->type != TYPE_TEXT;
    if (is_hex && strspn(word, "0123456789ABCDEF?*") != strlen(word))
        loader_fail(loader, entry,
                    "in a binary model 'reads' takes hex such as 0A or 01*, not '%s'", word);
    const struct control *owner = control->list_of ? control->list_of : control;
    if (clause->test == TEST_READS || owner->type != TYPE_CHOICE)
        return loader_text(loader, entry, word);
    const struct choice *choice = control_choice(owner, word);
    if (!choice)
        loader_fail(loader, entry, "%s has no choice '%s'", owner->name, word);
    return choice ? choice->word : "";
}

static bool read_test(struct clause *clause, char **rest, char **words)
{
    const char *test = next_word(rest);
    *words = next_word(rest);
    if (!test || !*words)
        return false;
    if (text_alike(test, "is") && text_alike(*words, "not")) {
        clause->test = TEST_IS_NOT;
        *words = next_word(rest);
        return *words != NULL;
    }
    clause->test = text_alike(test, "has")     ? TEST_HAS
                   : text_alike(test, "reads") ? TEST_READS
                                               : TEST_IS;
    return clause->test != TEST_IS || text_alike(test, "is");
}

static bool read_clause(struct loader *loader, const struct ini_entry *entry, char **rest,
                        struct clause *clause)
{
    const char *name = next_word(rest);
    char *words = NULL;
    if (!name || !read_test(clause, rest, &words))
        return false;
    clause->control = loader_control(loader, entry, name);
    while (clause->control && words) {
        const char *word = checked_word(loader, entry, clause, text_next_item(&words, '|'));
        *ARENA_PUSH(&loader->model->arena, clause->words, clause->word_count) = word;
    }
    return clause->control != NULL;
}

struct condition syntax_condition(struct loader *loader, const struct ini_entry *entry,
                                  const char *text)
{
    struct condition condition = {0};
    char *rest = loader_copy(loader, text);
    for (const char *joint = "and"; joint; joint = next_word(&rest)) {
        struct clause clause = {.follows_or = text_alike(joint, "or")};
        if ((!clause.follows_or && !text_alike(joint, "and")) ||
            !read_clause(loader, entry, &rest, &clause)) {
            loader_fail(loader, entry,
                        "'%s' is not a condition; write one like 'power is on and input is "
                        "video|s-video'",
                        text);
            break;
        }
        *ARENA_PUSH(&loader->model->arena, condition.clauses, condition.count) = clause;
    }
    return condition;
}

struct condition reader_condition(const struct reader *reader, const char *key)
{
    const struct ini_entry *entry = reader_find(reader, key);
    return entry ? syntax_condition(reader->loader, entry, entry->value) : (struct condition){0};
}
