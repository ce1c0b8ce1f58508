/* Nothing that detection sends is a write to any shipped model: not from any offset, not cut short,
 * and not run together with what is sent before or after it. */
#include "base/escape.h"
#include "detect/candidates.h"
#include "link/login/client.h"
#include "model/models.h"
#include "model/request.h"
#include "support/shipped.h"

enum {
    MAX_PIECES = 3
};

struct search {
    struct arena arena;
    struct span *sent;
    size_t sent_count;
    const struct model *victim;
    struct buffer found; /* the first write, in words */
};

static void add_sent(struct search *search, struct span bytes)
{
    for (size_t i = 0; i < search->sent_count; i++) {
        if (span_equal(search->sent[i], bytes))
            return;
    }
    struct span copy = arena_span(&search->arena, bytes);
    if (bytes.size > 0)
        *ARENA_PUSH(&search->arena, search->sent, search->sent_count) = copy;
}

static void add_read(struct search *search, const struct model *model,
                     const struct control *control)
{
    struct frame frame;
    for (size_t i = 0; control && i < control->reads.count; i++) {
        if (request_encode(&frame, model, control->reads.items[i].command, NULL, NULL, NULL))
            add_sent(search, frame_span(&frame));
    }
}

/* What a login says unasked reaches the unit behind a bridge too. */
static void add_opening(struct search *search, const struct model *model)
{
    struct link_config config = {.has_password = true};
    struct events events = {0};
    LOCAL_BUFFER(wire);
    struct login_client login = {.config = &config, .wire = &wire, .events = &events};
    link_config_use_login(&config, model);
    login_client_start(&login);
    add_sent(search, buffer_span(&wire));
    login_client_free(&login);
    events_clear(&events);
}

/* The probes, and the reads that confirm a model. */
static void list_sent(struct search *search, const struct model *const *models)
{
    for (; *models; models++) {
        /* One at a time, or a probe that is a write would be left out. */
        struct candidates forms =
            candidates_make(&search->arena, models, 1, &(struct overrides){0}, false);
        add_opening(search, *models);
        for (size_t i = 0; i < forms.count && !(*models)->is_network_only; i++) {
            const struct model *model = forms.items[i].model;
            add_sent(search, frame_span(&forms.items[i].probe));
            if (model->detect.is_probe_only)
                continue;
            add_read(search, model, model_role(model, ROLE_MODEL_NAME));
            add_read(search, model, model_role(model, ROLE_LAMP_HOURS));
            for (size_t j = 0; j < model->sync.count; j++)
                add_read(search, model, model->sync.items[j]);
        }
    }
}

/* Only the first two bytes are compared, since an address may follow. */
static bool may_start_write(const struct model *model, struct span bytes)
{
    while (!model->framing.is_binary && bytes.size > 0 && bytes.data[0] == '\r')
        bytes = span_after(bytes, 1);
    for (size_t i = 0; i < model->command_count; i++) {
        struct span lead = model->commands[i]->request.tokens[0].bytes;
        lead = span_after(lead, !model->framing.is_binary && span_starts(lead, BYTES("\r"), false));
        lead = span_head(span_head(lead, model->unit_ids.at == 1 ? 1 : 2), bytes.size);
        if (model->commands[i]->kind == COMMAND_WRITE && span_starts(bytes, lead, true))
            return true;
    }
    return false;
}

static void check(struct search *search, struct span bytes)
{
    const struct command *command = request_decode(search->victim, bytes, NULL);
    if (!command || command->kind != COMMAND_WRITE || search->found.size > 0)
        return;
    escape_bytes(&search->found, bytes);
    buffer_printf(&search->found, " writes %s of %s", command->control->name, search->victim->id);
}

/* Follows `held` with each start of each frame, and a whole frame with further ones. */
static void extend(struct search *search, struct span held, size_t pieces)
{
    const struct framing *framing = &search->victim->framing;
    for (size_t i = 0; i < search->sent_count; i++) {
        struct frame frame;
        frame_set(&frame, held);
        frame_add(&frame, search->sent[i]);
        struct span whole = frame_span(&frame);
        if (held.size < 3 && !may_start_write(search->victim, whole))
            continue;
        for (size_t size = held.size + 1; size <= whole.size; size++)
            check(search, span_head(whole, size));
        /* A unit acts on its first whole frame, and whatever follows is another offset. */
        if (pieces + 1 < MAX_PIECES &&
            framing->kind->measure(framing, WIRE_REQUEST, whole).size == 0)
            extend(search, whole, pieces + 1);
    }
}

static void search_victim(struct search *search, const struct model *victim)
{
    struct search starts = {0};
    search->victim = victim;
    for (size_t i = 0; i < search->sent_count; i++) {
        for (size_t from = 0; from < search->sent[i].size; from++) {
            struct span rest = span_after(search->sent[i], from);
            for (size_t size = 1; size <= rest.size; size++) {
                if (may_start_write(victim, span_head(rest, size)))
                    add_sent(&starts, span_head(rest, size));
            }
        }
    }
    for (size_t i = 0; i < starts.sent_count; i++) {
        check(search, starts.sent[i]);
        if (victim->framing.kind->measure(&victim->framing, WIRE_REQUEST, starts.sent[i]).size == 0)
            extend(search, starts.sent[i], 1);
    }
    arena_free(&starts.arena);
}

static void assert_finds(const struct model *const *senders, const struct model *const *victims,
                         const char *expected)
{
    struct search search = {0};
    list_sent(&search, senders);
    for (; *victims; victims++) {
        search_victim(&search, *victims);
        if ((*victims)->network)
            search_victim(&search, (*victims)->network);
    }
    assert_string_equal(buffer_text(&search.found), expected);
    buffer_free(&search.found);
    arena_free(&search.arena);
}

static void no_probe_is_a_write_to_any_shipped_model(void **state)
{
    (void)state;
    assert_finds(shipped_models(), shipped_models(), "");
}

#define PLANTED(name, text)                                                                        \
    ((const struct model *[]){test_model(scratch_file(name, BYTES("[model]\nformat = 1\n" text))), \
                              NULL})
#define KEY(send) "[control wipe]\nkind = key\nsend = " send "\n"

static void a_planted_write_is_found(void **state)
{
    (void)state;
    assert_finds(shipped_models(), PLANTED("offset.ini", KEY("qP")), "qP\\r writes wipe of offset");
    assert_finds(shipped_models(), PLANTED("joined.ini", KEY("PWCR0")),
                 "PWCR0\\r writes wipe of joined");
    /* The end of Hitachi's power read, for a unit that has no checksum. */
    assert_finds(shipped_models(),
                 PLANTED("bare.ini", "[frames]\nlength = 6\n" KEY("02 00 00 60 00 00")),
                 "\\x02\\x00\\x00`\\x00\\x00 writes wipe of bare");
    assert_finds(PLANTED("rash.ini", "[control power]\nkind = reading\nget = ?C00\n"
                                     "reply = {value}\nchoices = On=1, Standby=0\n"),
                 (const struct model *[]){SANYO, NULL}, "C00\\r writes power of sanyo-plc-wl2500");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_probe_is_a_write_to_any_shipped_model),
        cmocka_unit_test(a_planted_write_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
