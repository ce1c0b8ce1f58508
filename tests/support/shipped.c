#include "support/shipped.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "model/models.h"

static struct arena kept;

static int by_id(const void *a, const void *b)
{
    return strcmp((*(const struct model *const *)a)->id, (*(const struct model *const *)b)->id);
}

const struct model *const *shipped_models(void)
{
    static const struct model **models;
    glob_t files;
    if (models)
        return models;
    assert_int_equal(glob(MODEL_FILE("*"), 0, NULL, &files), 0);
    models = arena_array(&kept, files.gl_pathc + 1, sizeof(void *));
    for (size_t i = 0, count = 0; i < files.gl_pathc; i++) {
        struct error error;
        models[count] = catalog_open(files.gl_pathv[i], &error);
        if (models[count])
            count++;
        else
            assert_contains(error.message, "only a base");
    }
    globfree(&files);
    qsort(models, models_count(models), sizeof(void *), by_id);
    return models;
}

const struct model *const *models_with_commands(void)
{
    static const struct model **models;
    const struct model *const *shipped = shipped_models();
    size_t count = 0;
    if (models)
        return models;
    models = arena_array(&kept, models_count(shipped) + 2, sizeof(void *));
    for (; *shipped; shipped++) {
        if ((*shipped)->probe)
            models[count++] = *shipped;
    }
    models[count] = ACME;
    return models;
}

size_t models_count(const struct model *const *models)
{
    size_t count = 0;
    while (models[count])
        count++;
    return count;
}

const char *video_input(const struct model *model)
{
    const struct control *input = model->input;
    const struct choice *video = control_choice(input, "video");
    video = video ? video : control_choice(input, "video1");
    return (video ? video : &input->choices[input->choice_count - 1])->word;
}

const struct clause *needed_mode(const struct model *model, const struct control *control)
{
    for (size_t i = 0; i < control->needs.count; i++) {
        const struct clause *clause = &control->needs.clauses[i];
        if (clause->test == TEST_IS && clause->control->is_saved && clause->control != model->input)
            return clause;
    }
    return NULL;
}
