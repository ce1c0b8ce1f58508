#include "model/catalog.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"
#include "model/load/load.h"
#include "model/shared.h"

enum {
    /* A model file and those that it extends. */
    MAX_FILES_MERGED = 8,
    MAX_HEADER = 4096,
};

static const char extension[] = ".ini";

struct model_files {
    struct model_file {
        const char *id;
        const char *path;
    } * items; /* the user's first */
    size_t count;
    struct arena arena;
};

static bool has_extension(const char *name)
{
    size_t length = strlen(name);
    return length > strlen(extension) && text_alike(name + length - strlen(extension), extension);
}

static bool is_path(const char *name)
{
    return strchr(name, '/') || has_extension(name);
}

static char *id_of(const char *path)
{
    const char *name = paths_base_name(path);
    return xstrndup(name, strlen(name) - (has_extension(name) ? strlen(extension) : 0));
}

static void add_folder(struct model_files *files, char *folder)
{
    DIR *listing = folder ? opendir(*folder ? folder : ".") : NULL;
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));) {
        if (entry->d_name[0] == '.' || !has_extension(entry->d_name))
            continue;
        const char *joint = !*folder || span_ends(span_of(folder), span_of("/")) ? "" : "/";
        struct model_file file = {
            arena_adopt(&files->arena, id_of(entry->d_name)),
            arena_adopt(&files->arena, xasprintf("%s%s%s", folder, joint, entry->d_name)),
        };
        *ARENA_PUSH(&files->arena, files->items, files->count) = file;
    }
    if (listing)
        closedir(listing);
    free(folder);
}

static void add_standard_folders(struct model_files *files)
{
    add_folder(files, paths_config("models"));
    add_folder(files, paths_shipped_models());
}

static bool is_same_file(const char *a, const char *b)
{
    LOCAL_TEXT(real_a) = realpath(a, NULL);
    LOCAL_TEXT(real_b) = realpath(b, NULL);
    return real_a && real_b && strcmp(real_a, real_b) == 0;
}

/* The first path with that id, passing over the file `skipped`, which may be NULL. */
static const char *find_file(const struct model_files *files, const char *id, const char *skipped)
{
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->items[i].path;
        if (text_alike(files->items[i].id, id) && !(skipped && is_same_file(path, skipped)))
            return path;
    }
    return NULL;
}

/* Skips `child` itself, so that a user's pjlink.ini can extend the shipped pjlink.ini. */
static char *find_parent(const char *name, const char *child)
{
    if (is_path(name))
        return *name == '/' ? xstrdup(name) : paths_sibling(child, name);
    struct model_files files = {0};
    add_folder(&files, paths_sibling(child, ""));
    add_standard_folders(&files);
    const char *found = find_file(&files, name, child);
    char *path = found ? xstrdup(found) : NULL;
    arena_free(&files.arena);
    return path;
}

/* A capture or a model file from someone else can name any path, such as /dev/ttyUSB0. Opening
 * that would disturb the port, so devices are refused. */
static bool read_model_file(struct inifile *file, const char *path, struct error *error)
{
    struct stat status;
    *file = (struct inifile){0};
    if (stat(path, &status) == 0 && (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)))
        return error_set(error, "%s is a device, not a model file", path);
    return inifile_read(file, path, error);
}

/* Reads the files that chain[0] extends, nearest first. */
static bool read_ancestors(struct inifile *chain, size_t *count, struct error *error)
{
    for (const struct inifile *child = chain;; child++) {
        const struct ini_section *header = inifile_section(child, "model");
        if (!header)
            return error_at(error, child->path, 1,
                            "a model file starts with [model] and 'format = %d'", MODEL_FORMAT);
        if (!ini_check_format(header, MODEL_FORMAT, error))
            return false;
        const struct ini_entry *extends = ini_find(header, "extends");
        if (!extends)
            return true;
        if (*count == MAX_FILES_MERGED)
            return ini_fail(extends, error, "'extends = %s' goes round in a circle",
                            extends->value);
        LOCAL_TEXT(path) = find_parent(extends->value, child->path);
        if (!path || !paths_exists(path))
            return ini_fail(extends, error, "there is no model '%s' to extend", extends->value);
        if (!read_model_file(&chain[(*count)++], path, error))
            return false;
    }
}

/* Frees `top`, the file as read, whether or not reading it succeeded. */
static struct model *build(struct inifile *top, bool was_read, struct error *error)
{
    struct inifile chain[MAX_FILES_MERGED] = {*top};
    struct inifile merged = {.path = top->path};
    size_t count = 1;
    struct model *model = NULL;
    if (was_read && read_ancestors(chain, &count, error)) {
        for (size_t i = count; i > 0; i--)
            inifile_overlay(&merged, &chain[i - 1]);
        LOCAL_TEXT(id) = id_of(top->path);
        model = model_from_ini(id, &chain[0], &merged, error);
    }
    inifile_free(&merged);
    for (size_t i = 0; i < count; i++)
        inifile_free(&chain[i]);
    return model;
}

struct model *catalog_parse(struct span content, const char *path, struct error *error)
{
    struct inifile top;
    return build(&top, inifile_parse(&top, content, path, error), error);
}

static bool is_base(const struct inifile *file)
{
    const struct ini_entry *base = ini_find(inifile_section(file, "model"), "base");
    bool truth = false;
    return base && text_to_bool(base->value, &truth) && truth;
}

static void add_loaded(struct catalog *catalog, struct model *model)
{
    catalog->models = xreallocarray(catalog->models, catalog->count + 1, sizeof(void *));
    catalog->models[catalog->count++] = model;
}

/* A file that only others extend gives NULL, and leaves `error` alone. */
static struct model *load_listed(const char *path, struct error *error)
{
    struct inifile top;
    bool was_read = read_model_file(&top, path, error);
    if (!was_read || !is_base(&top))
        return build(&top, was_read, error);
    inifile_free(&top);
    return NULL;
}

static void add_model(struct catalog *catalog, const char *path)
{
    struct error error = {0};
    struct model *model = shared_models_get(path, load_listed, &error);
    if (!model && !*error.message)
        return;
    if (model) {
        add_loaded(catalog, model);
        return;
    }
    catalog->mistakes = xreallocarray(catalog->mistakes, catalog->mistake_count + 1, sizeof error);
    catalog->mistakes[catalog->mistake_count++] = error;
}

/* The start of a plain file up to the end of its [model] section. Empty if that does not fit. */
static struct span read_header(const char *path, uint8_t *block, size_t capacity)
{
    struct stat status;
    int fd =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    ssize_t size = fd >= 0 ? read(fd, block, capacity) : 0;
    struct span head = {block, size > 0 ? (size_t)size : 0};
    if (fd >= 0)
        close(fd);
    size_t start = span_find(head, span_of("[model]"), false);
    size_t length =
        start == SPAN_NOT_FOUND ? start : span_find(span_after(head, start), span_of("\n["), false);
    return span_head(head, length == SPAN_NOT_FOUND ? 0 : start + length + 1);
}

/* A header alone loads as a model with no commands. Where it does not, the whole file is read. */
static void add_names(struct catalog *catalog, const char *path)
{
    uint8_t block[MAX_HEADER];
    struct inifile top;
    struct error error;
    LOCAL_TEXT(id) = id_of(path);
    bool has_header = inifile_parse(&top, read_header(path, block, sizeof block), path, &error) &&
                      inifile_section(&top, "model");
    struct model *model = has_header ? model_from_ini(id, &top, &top, &error) : NULL;
    if (model)
        add_loaded(catalog, model);
    else if (!has_header || !is_base(&top))
        add_model(catalog, path);
    inifile_free(&top);
}

static int compare_ids(const void *a, const void *b)
{
    const struct model *const *first = a;
    const struct model *const *second = b;
    return strcmp((*first)->id, (*second)->id);
}

static void add_each(struct catalog *catalog, void (*add)(struct catalog *, const char *path))
{
    struct model_files files = {0};
    *catalog = (struct catalog){0};
    add_standard_folders(&files);
    for (size_t i = 0; i < files.count; i++) {
        if (find_file(&files, files.items[i].id, NULL) == files.items[i].path)
            add(catalog, files.items[i].path);
    }
    if (catalog->count > 0)
        qsort(catalog->models, catalog->count, sizeof(void *), compare_ids);
    arena_free(&files.arena);
}

void catalog_load(struct catalog *catalog)
{
    add_each(catalog, add_model);
}

void catalog_load_names(struct catalog *catalog)
{
    add_each(catalog, add_names);
}

void catalog_free(struct catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++)
        model_free(catalog->models[i]);
    free(catalog->models);
    free(catalog->mistakes);
    *catalog = (struct catalog){0};
}

bool model_is_called(const struct model *model, const char *name)
{
    for (size_t i = 0; i < model->alias_count; i++) {
        if (text_alike(model->aliases[i], name))
            return true;
    }
    return text_alike(model->id, name) || text_alike(model->name, name);
}

static void report_unknown(const struct catalog *catalog, const char *name, struct error *error)
{
    struct nearest nearest = {0};
    LOCAL_TEXT(make) = xstrndup(name, strcspn(name, " "));
    for (size_t i = 0; i < catalog->count; i++) {
        const struct model *model = catalog->models[i];
        nearest_offer(&nearest, name, model->id);
        nearest_offer(&nearest, make, model->id);
        for (size_t j = 0; j < model->alias_count; j++)
            nearest_offer(&nearest, name, model->aliases[j]);
    }
    error_set(error, "unknown model '%s'%s%s%s", name,
              nearest.best ? NEAREST_HINT(&nearest)
                           : "; 'projcon models' lists them, or leave it out to detect it",
              catalog->mistake_count ? " One model file did not load: " : "",
              catalog->mistake_count ? catalog->mistakes[0].message : "");
}

static struct model *open_file(const char *path, struct error *error)
{
    struct inifile top;
    return build(&top, read_model_file(&top, path, error), error);
}

static struct model *open_by_alias(const char *name, struct error *error)
{
    struct catalog catalog;
    struct model *model = NULL;
    catalog_load_names(&catalog);
    for (size_t i = 0; !model && i < catalog.count; i++) {
        if (model_is_called(catalog.models[i], name))
            model = open_file(catalog.models[i]->path, error);
    }
    catalog_free(&catalog);
    if (model)
        return model;
    /* Only whole files show every name, and the mistakes that may explain a missing one. */
    catalog_load(&catalog);
    for (size_t i = 0; !model && i < catalog.count; i++) {
        if (model_is_called(catalog.models[i], name)) {
            model = catalog.models[i];
            catalog.models[i] = NULL;
        }
    }
    if (!model)
        report_unknown(&catalog, name, error);
    catalog_free(&catalog);
    return model;
}

static struct model *load_named(const char *name, struct error *error)
{
    struct model_files files = {0};
    if (!is_path(name))
        add_standard_folders(&files);
    const char *path = is_path(name) ? name : find_file(&files, name, NULL);
    struct model *model = path ? open_file(path, error) : open_by_alias(name, error);
    arena_free(&files.arena);
    return model;
}

struct model *catalog_open(const char *name, struct error *error)
{
    return shared_models_get(name, load_named, error);
}
