#include "model/models.h"

#include <string.h>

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
