#include "model/catalog.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/paths.h"
#include "base/text.h"
#include "model/load/load.h"

enum {
    /* A model file and those that it extends. */
    MAX_FILES_MERGED = 8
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
    char *real_a = realpath(a, NULL);
    char *real_b = realpath(b, NULL);
    bool is_same = real_a && real_b && strcmp(real_a, real_b) == 0;
    free(real_a);
    free(real_b);
    return is_same;
}

/* Skips `child` itself, so that a user's pjlink.ini can extend the shipped pjlink.ini. */
static char *find_parent(const char *name, const char *child)
{
    if (is_path(name))
        return *name == '/' ? xstrdup(name) : paths_sibling(child, name);
    struct model_files files = {0};
    add_folder(&files, paths_sibling(child, ""));
    add_standard_folders(&files);
    char *path = NULL;
    for (size_t i = 0; !path && i < files.count; i++) {
        if (text_alike(files.items[i].id, name) && !is_same_file(files.items[i].path, child))
            path = xstrdup(files.items[i].path);
    }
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

static bool check_header(const struct inifile *file, struct error *error)
{
    const struct ini_section *header = inifile_section(file, "model");
    if (!header)
        return error_at(error, file->path, 1, "a model file starts with [model] and 'format = %d'",
                        MODEL_FORMAT);
    return ini_check_format(header, MODEL_FORMAT, error);
}

/* Reads the files that chain[0] extends, nearest first. */
static bool read_ancestors(struct inifile *chain, size_t *count, struct error *error)
{
    while (check_header(&chain[*count - 1], error)) {
        const struct inifile *child = &chain[*count - 1];
        const struct ini_entry *extends = ini_find(inifile_section(child, "model"), "extends");
        if (!extends)
            return true;
        if (*count == MAX_FILES_MERGED)
            return ini_fail(extends, error, "'extends = %s' goes round in a circle",
                            extends->value);
        char *path = find_parent(extends->value, child->path);
        bool ok =
            path && paths_exists(path)
                ? read_model_file(&chain[(*count)++], path, error)
                : ini_fail(extends, error, "there is no model '%s' to extend", extends->value);
        free(path);
        if (!ok)
            break;
    }
    return false;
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
        char *id = id_of(top->path);
        model = model_from_ini(id, &chain[0], &merged, error);
        free(id);
    }
    inifile_free(&merged);
    for (size_t i = 0; i < count; i++)
        inifile_free(&chain[i]);
    return model;
}

static struct model *open_path(const char *path, struct error *error)
{
    struct inifile top;
    return build(&top, read_model_file(&top, path, error), error);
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

static void add_model(struct catalog *catalog, const char *path)
{
    struct inifile top;
    struct error error;
    bool was_read = read_model_file(&top, path, &error);
    if (was_read && is_base(&top)) {
        inifile_free(&top);
        return;
    }
    struct model *model = build(&top, was_read, &error);
    if (model) {
        catalog->models = xreallocarray(catalog->models, catalog->count + 1, sizeof(void *));
        catalog->models[catalog->count++] = model;
        return;
    }
    catalog->mistakes = xreallocarray(catalog->mistakes, catalog->mistake_count + 1, sizeof error);
    catalog->mistakes[catalog->mistake_count++] = error;
}

static const struct model_file *find_file(const struct model_files *files, const char *id)
{
    for (size_t i = 0; i < files->count; i++) {
        if (text_alike(files->items[i].id, id))
            return &files->items[i];
    }
    return NULL;
}

static int compare_ids(const void *a, const void *b)
{
    const struct model *const *first = a;
    const struct model *const *second = b;
    return strcmp((*first)->id, (*second)->id);
}

void catalog_load(struct catalog *catalog)
{
    struct model_files files = {0};
    *catalog = (struct catalog){0};
    add_standard_folders(&files);
    for (size_t i = 0; i < files.count; i++) {
        if (find_file(&files, files.items[i].id) == &files.items[i])
            add_model(catalog, files.items[i].path);
    }
    if (catalog->count > 0)
        qsort(catalog->models, catalog->count, sizeof(void *), compare_ids);
    arena_free(&files.arena);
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
    for (size_t i = 0; i < catalog->count; i++) {
        const struct model *model = catalog->models[i];
        nearest_offer(&nearest, name, model->id);
        for (size_t j = 0; j < model->alias_count; j++)
            nearest_offer(&nearest, name, model->aliases[j]);
    }
    error_set(error, "unknown model '%s'%s%s%s", name,
              nearest.best ? NEAREST_HINT(&nearest) : "; 'projcon models' lists them",
              catalog->mistake_count ? " One model file did not load: " : "",
              catalog->mistake_count ? catalog->mistakes[0].message : "");
}

static struct model *open_by_alias(const char *name, struct error *error)
{
    struct catalog catalog;
    struct model *model = NULL;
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

struct model *catalog_open(const char *name, struct error *error)
{
    if (is_path(name))
        return open_path(name, error);
    struct model_files files = {0};
    add_standard_folders(&files);
    const struct model_file *file = find_file(&files, name);
    struct model *model = file ? open_path(file->path, error) : open_by_alias(name, error);
    arena_free(&files.arena);
    return model;
}
