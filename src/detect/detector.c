#include "detect/detector.h"

#include "base/text.h"
#include "model/catalog.h"

bool detector_open_capture(struct detector *detector, const char *path,
                           const struct address *address, struct error *error)
{
    if (!path)
        return true;
    detector->capture_model = catalog_open("raw", error);
    if (detector->capture_model)
        detector->capture =
            capture_open(path, detector->capture_model, ADDRESS_TEXT(address), error);
    return detector->capture != NULL;
}

/* Relatives answer the same probe, so only the unit's name tells them apart. */
static void choose_within_family(struct detector *detector, struct detect_finding *finding)
{
    struct candidates all = detector->candidates;
    const struct model *found = finding->model;
    for (const struct candidate *each = all.items; each < all.items + all.count; each++) {
        const struct model *model = each->model;
        bool is_found = strcmp(model->id, found->id) == 0;
        if ((!is_found && !models_are_related(model, found)) ||
            (each > all.items && strcmp(model->id, each[-1].model->id) == 0))
            continue;
        if (*finding->name && model_is_called(model, finding->name)) {
            if (!is_found)
                finding->model =
                    found->is_network_form ? candidate_on_own_port(each)->model : model;
            finding->others.count = 0;
            return;
        }
        if (!is_found)
            candidates_add(&detector->arena, &finding->others, each);
    }
}

void detector_run(struct detector *detector, const struct link_config *link, struct address address)
{
    /* This is copied many times, so only probe_link_open() handles the password. */
    struct link_config config = *link;
    memory_wipe(config.password, sizeof config.password);
    config.address = address;
    detector->password = link->password;
    detector->finding = detector->refuser = (struct detect_finding){0};
    detector->failure = (struct detect_failure){0};
    if (address_is_network(&address))
        detector_try_network_host(detector, &config);
    else
        detector_try_serial_port(detector, config);
    if (!detector->finding.model)
        detector->finding = detector->refuser;
    if (detector->finding.model)
        choose_within_family(detector, &detector->finding);
}

void detector_free(struct detector *detector)
{
    capture_close(detector->capture, NULL);
    model_free(detector->capture_model);
    arena_free(&detector->arena);
}

bool detector_is_cancelled(const struct detector *detector)
{
    return poll(&(struct pollfd){detector->cancel_fd, POLLIN, 0}, 1, 0) > 0;
}

void detector_announce(struct detector *detector, const char *what, size_t done, size_t total)
{
    char text[512];
    text_format(text, sizeof text, "Detecting: trying %s", what);
    detector_note(detector, text);
    detector->progress(detector->context, text, done, total);
}

void detector_record(void *detector, const struct record *record)
{
    struct detector *self = detector;
    struct record stamped = *record;
    struct error error;
    if (!self->capture)
        return;
    stamped.time = clock_to_wall(record->time);
    capture_append(self->capture, &stamped);
    if (capture_check(self->capture, &error) != CAPTURE_FAILED)
        return;
    self->capture_failed(self->context, &error);
    capture_close(self->capture, NULL);
    self->capture = NULL;
}

void detector_note(struct detector *detector, const char *text)
{
    struct record record = record_event(RECORD_NOTICE, clock_now(), text, "");
    detector_record(detector, &record);
}
