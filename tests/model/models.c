#include "model/models.h"

#include <string.h>
#include <unistd.h>

const char *guide_example(const char *heading, const char *name)
{
    static const char opening[] = "```ini\n";
    if (access(scratch_path(name), F_OK) == 0)
        return scratch_path(name);
    LOCAL_BUFFER(file);
    const char *at = strstr(file_text(TOP_SRCDIR "/doc/models.md"), heading);
    assert_non_null(at);
    const char *end = strstr(at, "\n## ");
    while ((at = strstr(at, opening)) && at < end) {
        at += strlen(opening);
        buffer_add(&file, span_head(span_of(at), span_find(span_of(at), span_of("```"), false)));
    }
    return scratch_file(name, buffer_span(&file));
}

const struct model *test_model(const char *path)
{
    static struct model *loaded[16];
    size_t i = 0;
    while (i + 1 < COUNT_OF(loaded) && loaded[i] && strcmp(loaded[i]->path, path) != 0)
        i++;
    assert_true(i + 1 < COUNT_OF(loaded));
    struct error error;
    if (!loaded[i] && !(loaded[i] = catalog_open(path, &error)))
        fail_msg("%s", error.message);
    return loaded[i];
}

const struct control *test_control(const struct model *model, const char *name)
{
    struct error error;
    const struct control *control = model_require(model, name, &error);
    if (!control)
        fail_msg("%s", error.message);
    return control;
}
