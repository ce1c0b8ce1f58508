/* Finding and loading model files: the shipped ones, a user's own, and those with mistakes. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"
#include "model/models.h"
#include "model/request.h"
#include "sim/projector.h"

#define HEADER "[model]\nformat = 1\n"
#define VOLUME "[control volume]\nrange = 0 to 9\nset = V{value}\n"

static struct model *open_model(const char *name)
{
    struct error error;
    struct model *model = catalog_open(name, &error);
    if (!model)
        fail_msg("%s", error.message);
    return model;
}

static void opens_as(const char *name, const char *id)
{
    struct model *model = open_model(name);
    assert_string_equal(model->id, id);
    model_free(model);
}

static void fails_to_open(const char *name, const char *words)
{
    struct error error;
    assert_null(catalog_open(name, &error));
    assert_contains(error.message, words);
}

/* The tests are not installed, so the shipped models are lent to the user's folder. */
static int make_config_folder(void **state)
{
    static const char *const names[] = {"mitsubishi",
                                        "mitsubishi-wl6700u",
                                        "mitsubishi-xl6600u",
                                        "pjlink",
                                        "raw",
                                        "sanyo-plc-wl2500",
                                        "tilde"};
    struct error error;
    (void)state;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char *from = xasprintf(MODEL_FILE("%s"), names[i]);
        char *to = xasprintf("%s/%s.ini", scratch_path("config/projcon/models"), names[i]);
        assert_true(paths_make_parents(to, &error));
        assert_int_equal(symlink(from, to), 0);
        free(from);
        free(to);
    }
    return setenv("XDG_CONFIG_HOME", scratch_path("config"), 1);
}

static void a_model_goes_by_any_of_its_names(void **state)
{
    (void)state;
    opens_as("Tilde", "tilde");
    opens_as("wl6700lu", "mitsubishi-wl6700u");
    opens_as("XL6500LU", "mitsubishi-xl6600u");
    opens_as("plc-wl2501", "sanyo-plc-wl2500");
    opens_as(TOP_SRCDIR "/tests/model/acme.ini", "acme");
    fails_to_open("pjlnk", "did you mean 'pjlink'?");
    fails_to_open("mitsubishi", "only a base");
    fails_to_open("./missing.ini", "./missing.ini: No such file");
}

static void a_users_file_extends_another_and_is_listed(void **state)
{
    (void)state;
    const char *mine = scratch_file(
        "config/projcon/models/hall.ini",
        span_of(HEADER
                "extends = mitsubishi-wl6700u\naliases = Main Hall\n[link]\nbaud = 19200\n"
                "[control volume]\nrange = 0 to 21\n[control cti]\nkind = none\n"
                "[control fan-speed]\ngroup = Picture\ncode = FS\nchoices = Low=0, High=1\n"));
    const char *broken = scratch_file("config/projcon/models/broken.ini", span_of("[model]\nx\n"));
    struct model *model = open_model("main hall");
    assert_string_equal(model->family, "mitsubishi");
    assert_int_equal(model->line.baud, 19200);
    assert_int_equal(test_control(model, "volume")->max, 21);
    assert_null(model_control(model, "cti"));
    assert_non_null(request_decode(model, span_of("00FS1\r"), NULL));
    assert_false(model_is_called(model, "WL6700U"));
    model_free(model);

    struct catalog catalog;
    struct buffer ids = {0};
    catalog_load(&catalog);
    for (size_t i = 0; i < catalog.count; i++)
        buffer_add_item(&ids, " ", catalog.models[i]->id);
    assert_string_equal(buffer_text(&ids), "hall mitsubishi-wl6700u mitsubishi-xl6600u pjlink raw "
                                           "sanyo-plc-wl2500 tilde");
    assert_int_equal(catalog.mistake_count, 1);
    assert_contains(catalog.mistakes[0].message, "broken.ini:2: ");
    buffer_free(&ids);
    catalog_free(&catalog);
    unlink(mine);
    unlink(broken);
}

static void a_file_may_extend_the_model_of_its_own_name(void **state)
{
    (void)state;
    struct model *model = open_model(
        scratch_file("own/tilde.ini", span_of(HEADER "extends = tilde\n[timing]\ngap = 0.5 s\n")));
    assert_int_equal(model->timing.gap, 500 * MILLISECOND);
    assert_non_null(model->power);
    model_free(model);

    scratch_file("own/a.ini", span_of(HEADER "extends = b\n"));
    fails_to_open(scratch_file("own/b.ini", span_of(HEADER "extends = ./a.ini\n")), "in a circle");
    scratch_file("own/a.ini", span_of(HEADER "[link]\nbaud = fast\n"));
    fails_to_open(scratch_path("own/b.ini"), "a.ini:4: 'fast' is not a baud rate");
}

static void western_text_and_continued_lines_are_read(void **state)
{
    (void)state;
    struct model *model = open_model(scratch_file(
        "saal.ini",
        span_of(HEADER "name = Gro\xDF\xE9 \\\n  ; between\n  Halle\n" VOLUME "label =\n")));
    assert_string_equal(model->name, "Gro\u00DF\u00E9 Halle");
    assert_string_equal(test_control(model, "volume")->label, "Volume");
    model_free(model);
}

static void each_mistake_is_reported_with_its_line_and_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"[link]\nbaud = 9600\n", "1: a model file starts with [model]"},
        {"[model]\nname = X\n", "1: [model] needs 'format = 1'"},
        {"[model]\nformat = 2\n[new]\nkey = 1\n", "2: format 2 is newer than this projcon knows"},
        {HEADER "name = \xC7\xE0\xEB\xFB\n", "3: the file is cut off or is not UTF-8 text"},
        {HEADER "name = H\xC3\xB6rsaal\n; \xE9\n", "4: the file is cut off or is not UTF-8 text"},
        {HEADER "extends = nothing\n", "3: there is no model 'nothing' to extend"},
        {HEADER "[timming]\ngap = 1 s\n", "3: unknown section [timming]; did you mean 'timing'?"},
        {HEADER "[volume]\nrange = 0 to 9\n", "3: unknown section [volume]; a control's section"},
        {HEADER "[link]\nline = 9X1\n", "4: '9X1' is not a line setting"},
        {HEADER "[link]\ntcp-port = 70000\n", "4: tcp-port is a number from 1 to 65535"},
        {HEADER "[link]\nlogin = ssh\n", "4: login cannot be 'ssh'"},
        {HEADER "[timing]\ngap = 100\n", "4: gap is a time"},
        {HEADER "[frames]\necho = maybe\n", "4: echo is yes or no"},
        {HEADER "[frames]\nprefix = \\xZ\n", "4: bad escape"},
        {HEADER "[frames]\nprefix = \u201D\n", "4: '\u201D' is not plain ASCII"},
        {HEADER VOLUME "rnage = 1\n", "6: unknown key 'rnage' in [control volume]; did you mean"},
        {HEADER VOLUME "set = W{value}\n", "6: duplicate key 'set'"},
        {HEADER VOLUME "number = 0x0\n", "6: '0x0' is not a number's shape"},
        {HEADER VOLUME "get = V?\n", "3: [control volume] needs the key 'reply'"},
        {HEADER VOLUME "get = V?\nreply = V\n", "7: the reply has no {value}"},
        {HEADER VOLUME "get = V?\nreply = {value\n", "7: a { is not closed"},
        {HEADER VOLUME "get = V?\nreply = {volme}\n", "7: m has no control named 'volme'"},
        {HEADER VOLUME "get = V1\nreply = {value}\n",
         "3: the request that reads volume would also"},
        {HEADER VOLUME "like = loudness\n", "6: there is no [control loudness]"},
        {HEADER VOLUME "like = volume\n", "6: 'like = volume' goes round in a circle"},
        {HEADER VOLUME "needs = volume big\n", "6: 'volume big' is not a condition"},
        {HEADER VOLUME "effect = volume twice\n", "6: an effect is"},
        {HEADER VOLUME "sim = 10\n", "6: volume cannot be '10'"},
        {HEADER VOLUME "sim-blocked = busy\n", "6: [frames] has no key 'error busy'"},
        {HEADER VOLUME "shortcut = vv\n", "6: a shortcut is one character"},
        {HEADER VOLUME "note = a \\\n", "6: the value ends in a backslash"},
        {HEADER VOLUME "[panel]\nSound = volume\n", "7: volume cannot be read"},
        {HEADER VOLUME "[error fan]\nadvice = x\n", "6: [error fan] needs the key 'when'"},
        {HEADER "[control v]\nrange = 9 to 0\n", "4: range is two numbers"},
        {HEADER "[control v]\nrange = 0 to 100\nnumber = 00\n", "5: the range of v does not fit"},
        {HEADER "[control v]\nrange = 0 to 9\nset = V\n", "5: the request has no {value}"},
        {HEADER "[control v]\nkind = key\nsend = V<CR>\n", "5: send holds the terminator"},
        {HEADER "[control v]\nlabel = V\n", "3: [control v] needs the key 'kind'"},
        {HEADER "[control v!]\nkind = key\nsend = V\n", "3: 'v!' is no name"},
        {HEADER "[control v]\nkind = key\nsend = {code}\n", "5: {code} is used"},
        {HEADER "[control v]\nkind = step\nset = {value}\n", "3: a step needs"},
        {HEADER "[control v]\nkind = secret\nset = {value}\n", "5: a secret or dangerous request"},
        {HEADER "[control v]\nchoices = On\n", "4: 'On' is not a choice"},
        {HEADER "[control v]\nchoices = On=1, On=2\n", "4: the choice 'On' stands twice"},
        {HEADER "[control v]\nchoices = On=1, Off=1\n", "4: 'On' and 'Off' have the same code"},
        {HEADER "[control v]\nset-choices = On=1, Off=1\n", "4: 'On' and 'Off' have the same code"},
        {HEADER "[control v]\nchoices = A=1\nset = V{value}\nneeds = v is b\n",
         "6: v has no choice"},
        {HEADER "[control power]\nchoices = Lit=1\n", "3: power cannot be 'Lit'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        char expected[128];
        text_format(expected, sizeof expected, "m.ini:%s", cases[i][1]);
        if (catalog_parse(span_of(cases[i][0]), "m.ini", &error))
            fail_msg("loaded in spite of %s", expected);
        assert_contains(error.message, expected);
    }
}

static void a_file_cut_off_anywhere_loads_or_names_its_line(void **state)
{
    (void)state;
    struct span whole = span_of(file_text(ACME->path));
    for (size_t size = 0; size < whole.size; size++) {
        struct error error;
        struct model *model = catalog_parse(span_head(whole, size), "m.ini", &error);
        if (!model && !text_glob(span_of("m.ini:?*: ?*"), span_of(error.message), false))
            fail_msg("after %zu bytes: %s", size, error.message);
        if (model)
            projector_free(projector_new(model, POWER_ON, 1, 0));
        model_free(model);
    }
}

/* Every block of that language in the page, joined. */
static void the_example_in_the_manual_works(void **state)
{
    (void)state;
    struct buffer replies = {0};
    struct model *model = open_model(guide_example("## A worked example", "lumen.ini"));
    struct projector *projector = projector_new(model, POWER_STANDBY, 1, 0);
    projector_receive(projector, span_of("#PWR?\r#VOL 07\r#PWR 1\r#PWR?\r"), 0, &replies);
    projector_raise(projector, &model->error_bits[0], 0);
    projector_receive(projector, span_of("#VOL 07\r#VOL?\r#SRC H1\r#LAMP?\r#KEY MENU\r#ALM?\r#X\r"),
                      20 * SECOND, &replies);
    assert_string_equal(buffer_text(&replies),
                        "PWR=0\r\nERR 2\r\nOK\r\nPWR=2\r\n"
                        "OK\r\nVOL=07\r\nOK\r\nLAMP=1200\r\nOK\r\nALM=01\r\nERR 1\r\n");
    assert_string_equal(projector_value(projector, model->errors, 20 * SECOND)->text, "fan");
    projector_free(projector);
    model_free(model);
    buffer_free(&replies);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_goes_by_any_of_its_names),
        cmocka_unit_test(a_users_file_extends_another_and_is_listed),
        cmocka_unit_test(a_file_may_extend_the_model_of_its_own_name),
        cmocka_unit_test(western_text_and_continued_lines_are_read),
        cmocka_unit_test(each_mistake_is_reported_with_its_line_and_cause),
        cmocka_unit_test(a_file_cut_off_anywhere_loads_or_names_its_line),
        cmocka_unit_test(the_example_in_the_manual_works),
    };
    return cmocka_run_group_tests(tests, make_config_folder, NULL);
}
