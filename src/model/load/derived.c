/* Tables that follow from a loaded model. */
#include "model/load/steps.h"

#include "base/escape.h"
#include "base/text.h"
#include "model/reply.h"
#include "model/request.h"

#define STATUS_POLL (900 * MILLISECOND)
#define PANEL_POLL (5 * SECOND)

static struct span reply_tag(const struct command *read)
{
    return pattern_lead(&read->answers[0].shapes.items[0], read->request.tokens[0].bytes);
}

/* A binary reply may differ from all others by its length alone, as it would from the reply to many
 * a read that the model lacks. So its tag must also repeat a byte that tells reads apart. */
static bool has_binary_tag(const struct model *model, const struct command *read)
{
    struct span tag = reply_tag(read);
    struct span request = read->request.tokens[0].bytes;
    bool repeats = false;
    for (size_t i = 0; i < model->command_count; i++) {
        const struct command *other = model->commands[i];
        if (other == read || other->kind != COMMAND_READ)
            continue;
        struct span other_tag = reply_tag(other);
        struct span other_request = other->request.tokens[0].bytes;
        if (span_starts(tag, other_tag, false) || span_starts(other_tag, tag, false))
            return false;
        for (size_t at = 0; at < tag.size && at < request.size && at < other_request.size; at++)
            repeats |= tag.data[at] == request.data[at] && tag.data[at] != other_request.data[at];
    }
    return repeats;
}

/* `tags` has that of each read, by its index. */
static bool is_tagged(const struct model *model, const struct command *command,
                      const struct span *tags)
{
    if (model->framing.is_binary)
        return command->kind == COMMAND_READ && has_binary_tag(model, command);
    if (command->kind == COMMAND_WRITE)
        return command->acks.count > 0 && command->acks.items[0].tokens[0].kind != TOKEN_BYTES;
    struct span tag = tags[command->index];
    for (size_t i = 0; tag.size > 0 && i < model->command_count; i++) {
        if (i != command->index && span_equal(tags[i], tag))
            return false;
    }
    return tag.size > 0;
}

static void add_example(struct model *model, const struct command *command,
                        const struct choice *choice)
{
    struct value value;
    struct frame frame;
    if (choice)
        value_from_choice(&value, choice);
    bool is_whole =
        request_encode(&frame, model, command, command->control, choice ? &value : NULL, NULL);
    struct span bytes =
        is_whole ? request_payload(model, frame_span(&frame)) : command->request.tokens[0].bytes;
    struct buffer text = {0};
    if (model->framing.is_binary) {
        frame = framing_plain(&model->framing, WIRE_REQUEST, bytes);
        bytes = frame_span(&frame);
    }
    (model->framing.is_binary ? escape_hex : escape_bytes)(&text, bytes);
    *ARENA_PUSH(&model->arena, model->examples, model->example_count) = (struct example){
        .bytes = arena_span(&model->arena, bytes),
        .text = arena_adopt(&model->arena, buffer_release(&text)),
        .is_whole = is_whole,
        .command = command,
        .choice = choice,
    };
}

static void add_examples(struct model *model, const struct command *command)
{
    const struct control *control = command->control;
    if (control->choice_count == 0 || !pattern_has_field(&command->request, control)) {
        add_example(model, command, NULL);
        return;
    }
    for (size_t i = 0; i < control->choice_count; i++) {
        if (control->choices[i].is_settable)
            add_example(model, command, &control->choices[i]);
    }
}

/* The poller sends reads unasked, so none may have the bytes of a write. */
static void check_reads_only_read(struct loader *loader, const struct reader *readers)
{
    const struct model *model = loader->model;
    const struct pattern_context context = {WIRE_REQUEST, model->grammar.any_case, {0}};
    for (size_t i = 0; i < model->command_count; i++) {
        const struct command *read = model->commands[i];
        for (size_t j = 0; read->kind == COMMAND_READ && j < model->command_count; j++) {
            const struct command *write = model->commands[j];
            if (write->kind == COMMAND_WRITE && write->control->kind != KIND_SECRET &&
                pattern_match(&write->request, &context, read->request.tokens[0].bytes, NULL))
                loader_fail(loader, &readers[read->control->index].heading,
                            "the request that reads %s would also change %s; if there is no read, "
                            "write 'get = none'",
                            read->control->name, write->control->name);
        }
    }
}

/* Whatever starts as an announcement does is never taken for a reply. */
static void check_announcements_differ(struct loader *loader, const struct reader *readers)
{
    const struct model *model = loader->model;
    for (size_t i = 0; i < model->command_count; i++) {
        const struct command *read = model->commands[i];
        const struct answer *alike =
            read->kind == COMMAND_READ ? reply_announcement_of(model, reply_tag(read)) : NULL;
        if (alike)
            loader_fail(loader, reader_find(&readers[alike->control->index], "announced"),
                        "it starts as the reply for %s does, so the two cannot be told apart",
                        read->control->name);
    }
}

static void add_sync(struct model *model, const struct control *control)
{
    if (!control || control->reads.count == 0)
        return;
    *ARENA_PUSH(&model->arena, model->sync.items, model->sync.count) = control;
    for (size_t i = 0; i < control->reads.count; i++)
        model->commands[control->reads.items[i].command->index]->is_sync = true;
    if (control->reads.fallback)
        model->commands[control->reads.fallback->index]->is_sync = true;
}

static void load_sync(struct loader *loader)
{
    struct model *model = loader->model;
    struct reader reader = reader_of(loader, inifile_section(loader->file, "frames"), NULL);
    const struct ini_entry *entry = reader_find(&reader, "sync");
    for (char *rest = loader_copy_value(loader, entry); rest;) {
        const struct control *control = loader_control(loader, entry, text_next_item(&rest, ','));
        if (control && control->reads.count == 0)
            loader_fail(loader, entry, "%s cannot be read", control->name);
        add_sync(model, control);
    }
    if (!entry) {
        add_sync(model, model->power);
        add_sync(model, model->input);
    }
    for (size_t i = 0; model->sync.count == 0 && i < model->control_count; i++)
        add_sync(model, &model->controls[i]);
    if (model->sync.count > 0) {
        const struct variants *reads = &model->sync.items[0]->reads;
        model->probe = reads->items[reads->count - 1].command;
    }
}

static void poll_by_default(struct model *model, const struct control *control, usec period)
{
    if (control && control->reads.count > 0 && control->poll == POLL_NEVER)
        model->controls[control->index].poll = period;
}

/* What the status panel shows stays live, whether or not the file says how often. */
static void poll_the_panel(struct model *model)
{
    poll_by_default(model, model->power, STATUS_POLL);
    poll_by_default(model, model->input, STATUS_POLL);
    poll_by_default(model, model->probe ? model->probe->control : NULL, STATUS_POLL);
    for (size_t i = 0; i < model->error_sources.count; i++)
        poll_by_default(model, model->error_sources.items[i], STATUS_POLL);
    for (size_t index = 0; index < model->panel_count; index++) {
        const struct panel_row *row = &model->panel[index];
        for (size_t i = 0; i < row->form_count; i++) {
            for (size_t j = 0; j < row->forms[i].count; j++)
                poll_by_default(model, row->forms[i].items[j], PANEL_POLL);
        }
    }
}

void load_derived(struct loader *loader, const struct reader *readers)
{
    struct model *model = loader->model;
    struct span *tags = arena_array(&loader->scratch, model->command_count, sizeof *tags);
    for (size_t i = 0; i < model->command_count; i++)
        tags[i] =
            model->commands[i]->kind == COMMAND_READ ? reply_tag(model->commands[i]) : span_of("");
    for (size_t i = 0; i < model->command_count; i++) {
        model->commands[i]->is_tagged = is_tagged(model, model->commands[i], tags);
        add_examples(model, model->commands[i]);
    }
    for (size_t i = 0; i < model->control_count; i++) {
        if (model->controls[i].kind == KIND_SECRET)
            *ARENA_PUSH(&model->arena, model->secrets.items, model->secrets.count) =
                &model->controls[i];
    }
    check_reads_only_read(loader, readers);
    check_announcements_differ(loader, readers);
    load_sync(loader);
    poll_the_panel(model);
}
