/* Writes a snapshot's text. */
#include "commands/commissioning/snapshot_file.h"

#include <pthread.h>
#include <string.h>

#include "base/escape.h"
#include "base/inifile.h"
#include "base/text.h"

const enum role snapshot_heading_roles[] = {ROLE_SERIAL_NUMBER, ROLE_LAMP_HOURS, ROLE_INPUT,
                                            ROLE_NONE};

const char *snapshot_date(char *out, size_t capacity)
{
    char moment[24] = "";
    char zone[8] = "";
    /* A site's jobs come here together, and tzset() replaces what the other calls read. */
    static pthread_mutex_t zone_lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&zone_lock);
    tzset();
    struct tm local = clock_local(clock_to_wall(clock_now()));
    strftime(moment, sizeof moment, "%Y-%m-%dT%H:%M:%S", &local);
    strftime(zone, sizeof zone, "%z", &local);
    pthread_mutex_unlock(&zone_lock);
    text_format(out, capacity, "%s%.3s:%s", moment, zone, zone + 3);
    return out;
}

static void add_comment(struct buffer *out, const char *start, const char *middle, const char *text)
{
    buffer_printf(out, "; %s%s", start, middle);
    escape_unprintable(out, span_of(text));
    buffer_add_byte(out, '\n');
}

static void add_heading(struct buffer *out, const struct setting_values *settings,
                        const char *purpose, bool is_simulated)
{
    const struct model *model = settings->model;
    buffer_printf(out, "; " SNAPSHOT_OPENING "\n; %s\n", purpose);
    if (is_simulated)
        buffer_add_text(out, "; SIMULATED: these values come from the demo, not a projector.\n");
    buffer_add_text(out, "; Change or delete settings as you like. Keep the last line: it shows\n"
                         "; that the file is whole.\n\n");
    buffer_printf(out, "[snapshot]\nformat = %d\n", SNAPSHOT_FORMAT);
    ini_write_entry(out, "model", model->id);
    ini_write_entry(out, "date", SNAPSHOT_DATE());
    if (is_simulated)
        ini_write_entry(out, "simulated", "yes");
    for (const enum role *role = snapshot_heading_roles; *role; role++) {
        const struct value *value = setting_values_get(settings, model_role(model, *role));
        if (value)
            ini_write_entry(out, role_name(*role), value->text);
    }
}

static void add_settings(struct buffer *out, const struct setting_values *settings, bool has_groups)
{
    const char *group = NULL;
    for (size_t i = 0; i < settings->model->control_count; i++) {
        const struct control *control = &settings->model->controls[i];
        const struct setting *setting = &settings->items[i];
        struct value reread;
        struct error unused;
        if (!control->is_saved || !setting->is_listed)
            continue;
        if (has_groups && *control->group && (!group || strcmp(group, control->group) != 0)) {
            buffer_add_text(out, group ? "\n" : "");
            add_comment(out, "", "", control->group);
        }
        group = control->group;
        if (!setting->has_value)
            add_comment(out, control->name, SNAPSHOT_NOT_READ, setting->reason);
        else if (snapshot_parse_value(&reread, control, setting->value.text, &unused))
            ini_write_entry(out, control->name, setting->value.text);
        else
            add_comment(out, control->name, SNAPSHOT_NOT_READ "it gave the unknown value ",
                        setting->value.text);
    }
}

void snapshot_compose(struct buffer *out, const struct setting_values *stages, size_t stage_count,
                      const char *purpose, bool is_simulated)
{
    const struct setting_values *settings = &stages[stage_count - 1];
    add_heading(out, settings, purpose, is_simulated);
    if (stage_count > 1)
        buffer_add_text(out, "\n; Steps go first: they restore other inputs and modes.");
    for (size_t i = 0; i + 1 < stage_count; i++) {
        buffer_printf(out, "\n[step %zu]\n", i + 1);
        add_settings(out, &stages[i], false);
    }
    buffer_add_text(out, "\n[settings]\n");
    add_settings(out, settings, true);
    buffer_add_text(out, "\n; " SNAPSHOT_CLOSING "\n");
}
