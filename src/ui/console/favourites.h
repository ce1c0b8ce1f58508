/* Favourites: named lines in favourites.ini, under the id of a model or the name of a profile.
 * People edit that file too, so a change here touches one line of it. */
#pragma once

#include "model/model.h"

/* Start with {0}. */
struct favourites {
    struct favourite {
        const char *name;
        const char *line; /* as it would be typed */
    } * items;
    size_t count;
    struct arena arena;
};

/* Whose they are. A profile has its own and its model's, and its own win. */
struct favourites_owner {
    const struct model *model;
    const char *profile; /* may be NULL */
};

/* Replaces the list. On failure it holds those that can be used. */
bool favourites_load(struct favourites *list, struct favourites_owner owner, struct error *error);
void favourites_clear(struct favourites *list);
/* NULL on failure. */
const struct favourite *favourites_find(const struct favourites *list, const char *name,
                                        struct error *error);
/* Adds or replaces one, for the profile if there is one. With a NULL line, removes it. */
bool favourites_save(struct favourites_owner owner, struct favourite favourite,
                     struct error *error);
