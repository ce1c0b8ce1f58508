/* The Sanyo model file against its command table, status reads and expand commands. */
#include "model/manual.h"

#include "base/text.h"
#include "model/request.h"

#define ACK "\x06"
#define SWITCH "off=OFF, on=ON"
#define IMAGES                                                                          \
    "dynamic=DYNAMIC, standard=STAND, real=REAL, cinema=CINEMA, blackboard=BLACKBOARD," \
    "colorboard=COLORBOARD, image1=CUSTOM1, image2=CUSTOM2, image3=CUSTOM3, image4=CUSTOM4"

static void basic_commands(void)
{
    sets_each("power", "", "on=C00, off=C01", ACK);
    sets_each("input", "", "hdmi=C04, computer1=C05, computer2=C06, video=C07, s-video=C34", ACK);
    sets_each("mute", "", "on=C0B, off=C0C", ACK);
    sets_each("blank", "", "on=C0D, off=C0E", ACK);
    sets_each("aspect", "", "normal=C0F, full=C10", ACK);
    sets_each("image", "",
              "standard=C11, real=C12, cinema=C13, image1=C14, image2=C15, image3=C16, image4=C17,"
              "blackboard=C18, dynamic=C19, colorboard=C39",
              ACK);
    sets_each("auto-power-on", "", "on=C28, off=C29", ACK);
    sets_each("power-management", "", "ready=C2A, off=C2B, shutdown=C2E", ACK);
    sets_each("freeze", "", "on=C43, off=C44", ACK);
    presses_each("",
                 "power-off-prompt=C02, volume-up=C09, volume-down=C0A, menu=C1C, menu-off=C1D,"
                 "display-clear=C1E, brightness-up=C20, brightness-down=C21, image-key=C27,"
                 "zoom-in=C30, zoom-out=C31, right=C3A, left=C3B, up=C3C, down=C3D, enter=C3F,"
                 "auto-position=C89, timer=C8A, timer-exit=C8B, keystone-up=C8E, keystone-down=C8F",
                 ACK);
}

static void status_reads(void)
{
    reads_each("power", "CR0", "",
               "on=00, warming=40, standby=80, standby=04, cooling=20, cooling=24, cooling=28,"
               "standby=88, cooling=21, standby=81, fault=10");
    reads_each("input", "CR1", "", "computer1=1, computer2=2, hdmi=3, video=4, s-video=5");
    reads_each("lamp-hours", "CR3", "", "410=00410, 410=0410, 99999=99999");
    reads_each("orientation", "CR4", "", "front=11, rear=01, ceiling=00, rear-ceiling=10");

    static const char *const temperatures[][4] = {
        {" 31.5  35.2  33.4", "31.5", "35.2", "33.4"},
        {"-05.5 -00.5  00.0", "-5.5", "-0.5", "0.0"},
        {"E00.0  35.2 E33.4", "failed", "35.2", "failed"},
        {" 31.5 E35.2 -01.0", "31.5", "failed", "-1.0"},
        {" ----  ----  ----", NULL, NULL, NULL},
        {"-----", NULL, NULL, NULL},
    };
    for (size_t i = 0; i < COUNT_OF(temperatures); i++) {
        reads("temperature-1", "CR6", temperatures[i][0], temperatures[i][1]);
        reads("temperature-2", "CR6", temperatures[i][0], temperatures[i][2]);
        reads("temperature-3", "CR6", temperatures[i][0], temperatures[i][3]);
    }
}

static void slider(const char *name, const char *word, const char *list)
{
    char request[32];
    text_format(request, sizeof request, "CF %s ", word);
    sets_each(name, request, list, "000");
    text_format(request, sizeof request, "CR %s", word);
    reads_each(name, request, "000 ", list);
}

static void expand_commands(void)
{
    slider("brightness", "BRIGHT", "0=000, 63=063");
    slider("contrast", "CONT", "0=000, 63=063");
    slider("color", "COLOR", "0=000, 63=063");
    slider("tint", "TINT", "0=000, 63=063");
    slider("volume", "VOLUME", "0=000, 63=063");
    slider("sharpness", "SHARP", "0=000, 15=015");
    slider("gamma", "GAMMA", "0=000, 15=015");
    sets_each("keystone-v", "CF KEYSTONE ", "up=UP, down=DN", "000");
    presses_each("CF KEYSTONE ", "reset-keystone=RST", "000");
    sets_each("expand-image", "CF IMAGE ", IMAGES, "000");
    sets_each("expand-mute", "CF MUTE ", SWITCH, "000");
    sets_each("expand-blank", "CF VMUTE ", SWITCH, "000");
    sets_each("expand-freeze", "CF FREEZE ", SWITCH, "000");

    reads_each("image", "CR IMAGE", "000 ", IMAGES);
    reads_each("real-lamp-hours", "CR LAMPH", "000 ", "980=00980");
    reads_each("lamp-replacement", "CR LAMPREPL", "000 ", "due=1Y, not-due=1N");
    reads_each("lamp-mode", "CR LAMPMODE", "000 ", "normal=NORMAL, eco=ECO");
    reads_each("ceiling", "CR CEIL", "000 ", SWITCH);
    reads_each("rear", "CR REAR", "000 ", SWITCH);
    reads_each("auto-power-on", "CR ON-STA", "000 ", SWITCH);
    reads_each("power-management", "CR P-MANE", "000 ", "off=OFF, ready=READY, shutdown=SHUTDOWN");
    reads_each("mute", "CR MUTE", "000 ", SWITCH);
    reads_each("blank", "CR VMUTE", "000 ", SWITCH);
    reads_each("freeze", "CR FREEZE", "000 ", SWITCH);
}

static void failures(void)
{
    refuses("C03", "?", "not understood");
    refuses("CR BRIGHT", "101", "not in this mode");
    refuses("CF BRIGHT 064", "102", "out of range");
    refuses("CR TINT", "103", "hardware absent");
    refuses("CF KEYSTONE UP", "201", "at the limit");
    refuses("CF CONT 010", "301", "busy");
    refuses("CF CONT 010", "302", "busy");
    refuses("CF CONT 010", "402", "PIN lock");
    raises("power", "00", "");
    raises("power", "24", "");
    raises("power", "28", "temperature");
    raises("power", "88", "temperature");
    raises("power", "21", "lamp");
    raises("power", "81", "lamp");
    raises("power", "10", "power-supply");
    raises("lamp-replacement", "1Y", "lamp-expired");
}

static void it_follows_its_manual(void **state)
{
    (void)state;
    manual_open(SANYO);
    basic_commands();
    status_reads();
    expand_commands();
    failures();
    manual_close();
}

static void the_table_has_49_commands(void **state)
{
    (void)state;
    size_t count = 0;
    for (unsigned code = 0; code <= 0x8B; code++) {
        char request[8];
        text_format(request, sizeof request, "C%02X\r", code);
        count += request_decode(SANYO, span_of(request), NULL) != NULL;
    }
    assert_int_equal(count, 49);
}

static void it_keeps_the_makers_timing(void **state)
{
    (void)state;
    assert_string_equal(LINE_TEXT(&SANYO->line), "19200 8N1");
    assert_int_equal(SANYO->bauds[1], 9600);
    assert_int_equal(SANYO->timing.gap, 100 * MILLISECOND);
    assert_int_equal(request_decode(SANYO, span_of("C05\r"), NULL)->timeout, 5 * SECOND);
    assert_int_equal(request_decode(SANYO, span_of("CR0\r"), NULL)->timeout, 5 * SECOND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_follows_its_manual),
        cmocka_unit_test(the_table_has_49_commands),
        cmocka_unit_test(it_keeps_the_makers_timing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
