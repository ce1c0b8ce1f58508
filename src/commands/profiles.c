/* profiles: lists the profiles. */
#include "commands/common/profile.h"
#include "commands/subcommand_list.h"
#include "output/json.h"

static enum status run_profiles(struct job *job)
{
    struct profiles profiles;
    struct error error;
    if (!profile_list(&profiles, &job->arena, &error))
        return job_refuse(job, &error);
    json_t *array = json_array();
    struct table table = {0};
    for (size_t i = 0; i < profiles.count; i++) {
        const struct profile *profile = &profiles.items[i];
        json_array_append_new(
            array,
            json_pack("{s:o, s:o, s:o, s:o, s:o, s:o}", "name", json_of_text(profile->name), "port",
                      json_of_text(profile->port), "model", json_of_text(profile->model), "site",
                      json_of_text(profile->site), "room", json_of_text(profile->room), "groups",
                      json_of_text(profile->groups)));
        TABLE_ADD(&table, profile->name, profile->room, profile->model, profile->port,
                  *profile->groups ? profile->groups : NULL);
    }
    result_add_table(job->result, &table);
    result_set_document(job->result, array);
    if (profiles.count == 0)
        job_warn(job, "no profiles yet; in the console, :save-profile NAME makes one");
    return STATUS_DONE;
}

const struct subcommand subcommand_profiles = {
    .name = "profiles",
    .usage = "",
    .summary = "list the profiles",
    .details = "With the room, the model, the port and the groups of each. It opens no port.",
    .run = run_profiles,
};
