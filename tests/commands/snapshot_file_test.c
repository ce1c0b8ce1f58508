/* The snapshot file: what is read, what is refused, and what is written. */
#include "support/testing.h"

#include <string.h>

#include "commands/commissioning/arguments.h"
#include "model/catalog.h"
#include "support/program.h"

/* Every later projcon must read this file as these tests do. Never change it. */
#define FORMAT_1 TOP_SRCDIR "/tests/commands/snapshot-format-1.ini"
#define HEAD "[snapshot]\nformat = 1\nmodel = mitsubishi-wl6700u\n[settings]\n"
#define OPENING "; projcon snapshot\n"

static struct model *wl6700u;
static struct snapshot snapshot;
static struct error error;

static struct model *open_model(const char *id)
{
    char path[512];
    snprintf(path, sizeof path, TOP_SRCDIR "/data/models/%s.ini", id);
    return catalog_open(path, &error);
}

static bool parses(struct span text)
{
    snapshot_free(&snapshot);
    return snapshot_parse(&snapshot, text, "f.ini", wl6700u, &error);
}

static void load(const char *text)
{
    if (!parses(span_of(text)))
        fail_msg("%s", error.message);
}

static const char *value_of(const char *name)
{
    const struct value *value =
        setting_values_get(snapshot_settings(&snapshot), model_control(snapshot.model, name));
    return value ? value->text : "(none)";
}

static void assert_refused(const char *text, const char *message)
{
    assert_false(parses(span_of(text)));
    assert_contains(error.message, message);
}

static void format_1_is_read(void **state)
{
    (void)state;
    load(file_text(FORMAT_1));
    assert_int_equal(setting_values_count(snapshot_settings(&snapshot)), 53);
    assert_string_equal(value_of("input"), "computer1");
    assert_string_equal(value_of("brightness"), "12");
    assert_string_equal(value_of("keystone-v"), "-3");
    assert_string_equal(value_of("setup-level"), "3.75%");
    assert_string_equal(value_of("aspect"), "16:9");
    assert_string_equal(
        setting_values_at(snapshot_settings(&snapshot), model_control(wl6700u, "volume"))->reason,
        "no answer");
    assert_null(snapshot.warning);
}

static void no_cut_loses_or_changes_a_setting(void **state)
{
    (void)state;
    const char *whole = file_text(FORMAT_1);
    size_t last_setting_end = (size_t)(strstr(whole, "\n; end of snapshot") - whole);
    for (size_t size = 0; size < last_setting_end; size++) {
        if (parses(span_head(span_of(whole), size)))
            fail_msg("a cut after %zu bytes was taken", size);
        assert_contains(error.message, "f.ini:");
    }
    assert_contains(error.message, "add the line '; end of snapshot'");
}

static void edited_files_are_read(void **state)
{
    (void)state;
    load(HEAD "brightness = 1");
    assert_string_equal(value_of("brightness"), "1");
    load(OPENING HEAD "; end of snapshot\ntint = 2\ninput = dvi");
    assert_string_equal(value_of("input"), "dvi");
    assert_null(snapshot.warning);
    load(OPENING HEAD "tint = 2\n");
    assert_contains(snapshot.warning->message, "f.ini:6: warning");
    load("[Settings]\r\nKeystone V = \u22123\r\nINPUT = \"S Video\"\r\ntint=+2 ; c\r\n"
         "[SNAPSHOT]\r\nmodel = wl6700lu\r\nformat=1\r\nroom = 4\r\ninput = ?\r\nlamp-hours = x");
    assert_string_equal(value_of("keystone-v"), "-3");
    assert_string_equal(value_of("input"), "s-video");
    assert_string_equal(value_of("tint"), "2");
}

static void mistakes_name_their_line(void **state)
{
    (void)state;
    assert_refused(HEAD "tint = 1\nTint = 1\n", "f.ini:6: duplicate key");
    assert_refused(HEAD "brightnes = 1\n", "f.ini:5: mitsubishi-wl6700u has no control named");
    assert_refused(HEAD "tint = 11\n", "f.ini:5: tint cannot be '11'; it takes -10 to 10");
    assert_refused(HEAD "tint =", "f.ini:5: tint cannot be ''");
    assert_refused(HEAD "input = \"dv", "f.ini:5: the file ends inside a quoted value");
    assert_refused(HEAD "power = on\n", "f.ini:5: power is passing state");
    assert_refused(HEAD "av-mute = on\n", "f.ini:5: av-mute is passing state");
    assert_refused(HEAD "reset-all = yes\n", "f.ini:5: reset-all is an action");
    assert_refused(HEAD "lamp-hours = 0\n", "f.ini:5: lamp-hours can only be read");
    assert_refused(HEAD "password = 4321\n", "f.ini:5: password is a secret");
    assert_lacks(error.message, "4321");
    assert_refused(HEAD, "f.ini:4: there is nothing under [settings]");
    assert_refused(HEAD "[setings]\ntint = 1\n", "f.ini:5: unknown section");
    assert_refused(HEAD "tint = 1\n[step 2]\ntint = 1\n", "f.ini:6: steps count up from 1");
    assert_refused(HEAD "tint = 1\n[snapshot]\ncolor = 1\n", "f.ini:7: color belongs under");
    assert_refused("[snapshot]\nformat = 2\nmodel = x\n", "f.ini:2: format 2 is newer");
    assert_refused("[snapshot]\nformat = 1\n", "f.ini:1: [snapshot] needs 'model");
    assert_refused("[snapshot]\nformat = 1\nmodel = ./x.ini\n", "f.ini:3: model takes an id");
    assert_refused("", "f.ini:1: not a snapshot");
}

static void text_from_the_projector_stays_one_value(void **state)
{
    (void)state;
    static const char *const texts[] = {"x\n[settings]\ntint = 9", "x,", "x \\", "\"x\" ;", ""};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct arena arena = {0};
        struct buffer file = {0};
        struct setting_values settings = setting_values_new(wl6700u, &arena);
        struct value value = {0};
        value_from_text(&value, texts[i]);
        *setting_values_at(&settings, model_control(wl6700u, "serial-number")) = setting_of(&value);
        *setting_values_at(&settings, wl6700u->input) = setting_of(&value);
        *setting_values_at(&settings, model_control(wl6700u, "color")) = setting_unread(texts[i]);
        value_from_text(&value, "7");
        *setting_values_at(&settings, model_control(wl6700u, "volume")) = setting_of(&value);
        snapshot_compose(&file, &settings, 1, "", false);
        load(buffer_text(&file));
        assert_int_equal(setting_values_count(snapshot_settings(&snapshot)), 1);
        assert_string_equal(value_of("volume"), "7");
        buffer_free(&file);
        arena_free(&arena);
    }
}

static void another_model_takes_what_fits(void **state)
{
    (void)state;
    struct model *sibling = open_model("mitsubishi-xl6600u");
    struct model *stranger = open_model("tilde");
    load(HEAD "aspect = auto 4:3\nbrightness = 3\n");
    assert_false(snapshot_fit(&snapshot, stranger, &error));
    assert_contains(error.message, "another family");
    assert_true(snapshot_fit(&snapshot, sibling, &error));
    assert_string_equal(value_of("brightness"), "3");
    assert_string_equal(value_of("aspect"), "(none)");
    assert_int_equal(snapshot.omission_count, 1);
    assert_contains(snapshot.omissions[0].reason, "it takes auto, 16:9, real, full");
    model_free(sibling);
    model_free(stranger);
}

static const char *left_out_by(const char *list)
{
    struct buffer names = {0};
    load(file_text(FORMAT_1));
    if (!except_omit(&snapshot, (struct texts){&list, 1}, wl6700u, &error))
        return error.message;
    for (size_t i = 0; i < snapshot.omission_count; i++)
        buffer_add_item(&names, " ", snapshot.omissions[i].name);
    return arena_adopt(&snapshot.arena, buffer_release(&names));
}

static void except_takes_names_groups_and_first_words(void **state)
{
    (void)state;
    assert_string_equal(left_out_by("keystone"), "keystone-v keystone-h");
    assert_string_equal(left_out_by("Color, keystone-h,"), "color keystone-h");
    assert_string_equal(left_out_by("system"), "lamp-mode auto-power-on auto-power-off");
    assert_contains(left_out_by("tint,geometri"), "did you mean 'Geometry'");
    assert_contains(left_out_by("zzz"), "the groups are Power and input, Picture");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(format_1_is_read),
        cmocka_unit_test(no_cut_loses_or_changes_a_setting),
        cmocka_unit_test(edited_files_are_read),
        cmocka_unit_test(mistakes_name_their_line),
        cmocka_unit_test(text_from_the_projector_stays_one_value),
        cmocka_unit_test(another_model_takes_what_fits),
        cmocka_unit_test(except_takes_names_groups_and_first_words),
    };
    program_isolate();
    wl6700u = open_model("mitsubishi-wl6700u");
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    snapshot_free(&snapshot);
    model_free(wl6700u);
    return failures;
}
