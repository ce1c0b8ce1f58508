/* What each byte of a frame is for. */
#include "support/testing.h"

#include "model/catalog.h"
#include "model/frame_parts.h"

/* `expected` has a letter for each byte: address, function, data, end or unknown. */
static void assert_parts(const char *id, const char *request, const char *reply,
                         const char *expected)
{
    struct error error;
    struct model *model = catalog_open(id, &error);
    struct parts parts;
    char letters[FRAME_MAX + 1] = {0};
    assert_non_null(model);
    if (reply)
        frame_parts_of_reply(&parts, model, span_of(reply), span_of(request));
    else
        frame_parts_of_request(&parts, model, span_of(request));
    for (size_t i = 0; i < parts.count; i++)
        letters[i] = *part_name(parts.items[i]);
    model_free(model);
    assert_string_equal(letters, expected);
}

#define MODEL(id) TOP_SRCDIR "/data/models/" id ".ini"
#define MITSUBISHI MODEL("mitsubishi-wl6700u")
#define SANYO MODEL("sanyo-plc-wl2500")

static void requests_are_labelled(void **state)
{
    (void)state;
    assert_parts(MITSUBISHI, "00QQ+12\r", NULL, "aaffddde");
    assert_parts(MITSUBISHI, "00!\r", NULL, "aafe");
    assert_parts(MITSUBISHI, "00vST\r", NULL, "aafffe");
    assert_parts(SANYO, "C05\r", NULL, "fffe");
    assert_parts(SANYO, "CF CONT 032\r", NULL, "ffffffffddde");
    assert_parts(MODEL("tilde"), "~sB50\r", NULL, "affdde");
    assert_parts(MODEL("pjlink"), "%1POWR 1\r", NULL, "fffffffde");
}

static void wrong_requests_are_labelled_as_far_as_they_are_understood(void **state)
{
    (void)state;
    assert_parts(MITSUBISHI, "00QQ+77\r", NULL, "aaffddde");
    assert_parts(MITSUBISHI, "00PASS****\r", NULL, "aaffffdddde");
    assert_parts(MITSUBISHI, "00ZZZ\r", NULL, "aauuue");
    assert_parts(MITSUBISHI, "00vST", NULL, "aafff");
    assert_parts(MODEL("raw"), "hi\r", NULL, "uue");
}

static void replies_are_labelled(void **state)
{
    (void)state;
    assert_parts(MITSUBISHI, "00vST\r", "00vST2\r", "aafffde");
    assert_parts(MITSUBISHI, "00QQ+12\r", "00QQ+12\r", "aaffddde");
    assert_parts(MITSUBISHI, "00vST\r",
                 "\xFF"
                 "00vST2\r",
                 "uaafffde");
    assert_parts(MITSUBISHI, "", "00vST2\r", "aafffde");
    assert_parts(MITSUBISHI, "00vST\r", "\xF8\x80", "uu");
    assert_parts(SANYO, "CR0\r", "00\r", "dde");
    assert_parts(SANYO, "CR CONT\r", "000 032\r", "ffffddde");
    assert_parts(MODEL("pjlink"), "%1POWR ?\r", "%1POWR=1\r", "fffffffde");
    assert_parts(MODEL("pjlink"), "%1POWR 1\r", "%1POWR=ERR3\r", "fffffffdddde");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(requests_are_labelled),
        cmocka_unit_test(wrong_requests_are_labelled_as_far_as_they_are_understood),
        cmocka_unit_test(replies_are_labelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
