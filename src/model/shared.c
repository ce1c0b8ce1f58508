#include "model/shared.h"

#include <pthread.h>
#include <string.h>

static struct {
    bool is_on;
    pthread_mutex_t lock; /* recursive, since finding a model by an alias loads others */
    struct shared_model {
        const char *name;
        struct model *model;
        bool is_owner; /* a model may be listed under several names */
    } * items;
    size_t count;
    struct arena arena;
} shared;

void shared_models_begin(void)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&shared.lock, &attributes);
    pthread_mutexattr_destroy(&attributes);
    shared.is_on = true;
}

void shared_models_end(void)
{
    for (size_t i = 0; i < shared.count; i++) {
        if (!shared.items[i].is_owner)
            continue;
        shared.items[i].model->is_shared = false;
        model_free(shared.items[i].model);
    }
    pthread_mutex_destroy(&shared.lock);
    arena_free(&shared.arena);
    memset(&shared, 0, sizeof shared);
}

struct model *shared_models_get(const char *name, model_loader *load, struct error *error)
{
    if (!shared.is_on)
        return load(name, error);
    struct model *model = NULL;
    pthread_mutex_lock(&shared.lock);
    for (size_t i = 0; !model && i < shared.count; i++)
        model = strcmp(shared.items[i].name, name) == 0 ? shared.items[i].model : NULL;
    if (!model && (model = load(name, error))) {
        struct shared_model item = {arena_text(&shared.arena, name), model, !model->is_shared};
        *ARENA_PUSH(&shared.arena, shared.items, shared.count) = item;
        if (item.is_owner)
            model->is_shared = true;
    }
    pthread_mutex_unlock(&shared.lock);
    return model;
}
