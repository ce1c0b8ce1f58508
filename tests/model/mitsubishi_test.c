/* The Mitsubishi model files against the command lists of their two manuals. */
#include "model/manual.h"

#define SWITCH "off=0, on=1"

/* The function code alone reads it, and the answer has the bytes that would set it. */
static void setting(const char *name, const char *function, const char *list)
{
    sets_each(name, function, list, ECHO);
    reads_each(name, function, function, list);
}

static void reading(const char *name, const char *function, const char *list)
{
    reads_each(name, function, function, list);
}

static void operation_and_remote_commands(void)
{
    sets_each("power", "00", "on=\x21, off=\x22", ECHO);
    sets_each("input", "00", "computer1=_r1, computer2=_r2, dvi=_d1, video=_v1, s-video=_v2", ECHO);
    presses_each("00",
                 "volume-up=r06, volume-down=r07, zoom-focus=r0f, lens-shift=r47, keystone=r43,"
                 "magnify-key=r02, av-mute-key=ra6, up=r53, down=r2b, left=r4f, right=r59,"
                 "menu=r54, enter=r10, auto-position=r09, freeze-key=ra4, aspect-key=re2,"
                 "color-enhancer-key=re7",
                 ECHO);
    presses_each("00", "cancel-function=FNCOFF, reset-lens-shift=LSRST, reset-all=RSTALL", ECHO);
    refuses("00_v1", "00_v1:N", "not accepted");
    refuses("00vMDL", "00vMDL:N", "not accepted");
}

static void reading_commands(void)
{
    reading("lamp-lit", "00vP", SWITCH);
    reading("input", "00v\x49", "computer1=r1, computer2=r2, dvi=d1, video=v1, s-video=v2");
    reading("power-switchable", "00vPK", "no=0, yes=1");
    reading("signal", "00vSM", "absent=0, present=1");
    reading("lamp-hours", "00vLE", "123.75=012345, 0=000000, 9999.5=999930");
    reading("resolution", "00vRESO", "1280x800=1280x0800, 640x480= 640x 480");
    reads("resolution", "00vRESO", "00vRESO0000x0000", NULL);
    reading("vertical-frequency", "00vVFREQ", "59.81=059.81, 60.00= 60.00");
    reading("horizontal-frequency", "00vHFREQ", "106.25=106.25");
    reading("sync-type", "00vSYNCT", "no-signal=0, 3-wire=3, 4-wire=4, 5-wire=5, scart=6");
    reading("model-name", "00vMDL", "WL6700U=WL6700U, XL6500LU=XL6500LU");
    reading("serial-number", "00vS/N", "0001234=0001234");
    reading("inputs", "00vSOUCE",
            "computer1 computer2 dvi video s-video=r1 r2 d1 v1 v2, computer1 dvi=r1d1");
    reading("power", "00vST", "standby=0, warming=1, on=2, cooling=3, fault=4, on=5, locked=6");
    reading("error-bits", "00vER", "0=000, 4088=FF8");
}

static void error_bits(void)
{
    static const char *const bits[][2] = {
        {"000", ""},
        {"800", "fan"},
        {"400", "lamp"},
        {"200", "lamp-expired"},
        {"100", "lamp-expiring"},
        {"080", "temperature"},
        {"040", "temperature-warning"},
        {"020", "lamp-cover"},
        {"010", "filter-cover"},
        {"008", "other"},
        {"A08", "fan lamp-expired other"},
    };
    for (size_t i = 0; i < COUNT_OF(bits); i++)
        raises("error-bits", bits[i][0], bits[i][1]);
}

static void direct_and_function_commands(void)
{
    setting("volume", "00VL", "0=00, 15=15, 31=31");
    setting("keystone-v", "00KS", "-35=-35, -3=-03, 0=+00, 35=+35");
    setting("keystone-h", "00KSH", "-25=-25, 25=+25");
    setting("av-mute", "00MUTE", SWITCH);
    setting("magnify", "00MGNFY", SWITCH);
    setting("freeze", "00FRZ", SWITCH);
}

static void triple(const char *function, const char *red, const char *green, const char *blue)
{
    given(red, "+10");
    given(green, "+00");
    given(blue, "-05");
    setting(red, function, "10=+10+00-05, -30=-30+00-05, 30=+30+00-05");
    setting(green, function, "-30=+10-30-05, 30=+10+30-05");
    setting(blue, function, "-30=+10+00-30, 30=+10+00+30");
}

static void picture_menu(void)
{
    setting("color-enhancer", "00CE",
            "auto=0, presentation=1, standard=2, theater=3, srgb=4, user=5");
    setting("user-gamma", "00CEU1GS", "dynamic=0, natural=1, detail=2");
    setting("user-color", "00CEU1C", "-10=-10, 10=+10");
    setting("user-tint", "00CEU1T", "-10=-10, 10=+10");
    setting("contrast", "00PP", "-30=-30, 30=+30");
    setting("brightness", "00QQ", "-30=-30, 30=+30");
    setting("color-temp", "00A", "standard=1, high=2, low=3, user=4");
    triple("00P", "contrast-red", "contrast-green", "contrast-blue");
    triple("00Q", "brightness-red", "brightness-green", "brightness-blue");
    setting("color", "00T", "-10=-10, 10=+10");
    setting("tint", "00S", "-10=-10, 10=+10");
    setting("sharpness", "00R", "-5=-05, 5=+05");
    reading("sharpness", "00R", "5=+5");
    setting("noise-reduction", "00NR", SWITCH);
    setting("cti", "00CTI", SWITCH);
    setting("input-level", "00IPL", "-5=-05, 5=+05");
    reading("input-level", "00IPL", "0=+0, 1=+1");
}

static void installation_and_feature_menus(void)
{
    setting("lamp-mode", "00LM", "standard=0, low=1");
    setting("auto-power-on", "00APON", SWITCH);
    setting("auto-power-off", "00APOF", "off=00, 5=05, 10=10, 15=15, 30=30, 60=60");
    setting("splash-screen", "00SS", SWITCH);
    setting("back-color", "00BB", "black=0, blue=1, image=2");
    setting("mute-mode", "00MM", "black=0, image=1");
    setting("orientation", "00IR", "front=0, rear=1, rear-ceiling=2, ceiling=3");
    setting("zoom-focus-lock", "00FZL", SWITCH);
    setting("lens-shift-lock", "00LSL", SWITCH);
    setting("menu-position", "00MP", "upper-left=0, lower-right=1");
    setting("cinema-mode", "00CINE", "video=0, auto=1, film=2");
    setting("video-signal", "00VS",
            "auto=0, ntsc=1, pal=2, secam=3, 4.43ntsc=4, pal-m=5, pal-n=6, pal-60=7");
    setting("setup-level", "00STU", "auto=0, off=1, 3.75%=2, 7.5%=3");
    setting("scart-input", "00SRT", SWITCH);
    setting("language", "00LG",
            "japanese=00, english=01, spanish=02, german=03, french=04, italian=05, chinese=06,"
            "korean=07, russian=08, portuguese=09, swedish=11, polish=12");
}

static void signal_menu(void)
{
    setting("memory-call", "00MMC", "auto=0, memory1=1, memory2=2");
    sets_each("position-h", "00HP", "up=+, down=-", ECHO);
    sets_each("position-v", "00VP", "up=+, down=-", ECHO);
    setting("fine-sync", "00FN", "0=00, 31=31");
    sets_each("tracking", "00TRK", "up=+, down=-", ECHO);
    /* The manual prints no reply to these reads. */
    reads_each("position-h", "00HP", "00HP", "5=+05, -12=-12, 240=240");
    reads_each("position-v", "00VP", "00VP", "0=+00, 31=031");
    reads_each("tracking", "00TRK", "00TRK", "1344=1344");
    setting("computer-input", "00CIN", "rgb=0, ycbcr=1, auto=2");
    setting("overscan", "00VOS", "0=00, 10=10");
    setting("hold", "00HLD", SWITCH);
    setting("hold-begin", "00HLB", "0=00, 99=99");
    setting("hold-end", "00HLE", "0=00, 99=99");
    setting("clamp-position", "00CLP", "1=001, 255=255");
    setting("clamp-width", "00CLW", "1=01, 63=63");
    setting("vertical-sync", "00VSC", "auto=0, off=1");
    setting("lpf", "00LPF", SWITCH);
    setting("shutter-top", "00SHU", "0=00, 20=20");
    setting("shutter-bottom", "00SHL", "0=00, 20=20");
    setting("shutter-left", "00SHLS", "0=00, 20=20");
    setting("shutter-right", "00SHRS", "0=00, 20=20");
}

static void password_commands(void)
{
    sets("lock-display", "123412", "00PSLOCK1123412", "00PSLOCK11234121");
    refuses("00PSLOCK1123412", "00PSLOCK11234120", "wrong password");
    sets("lock-menu", "1111", "00PSLOCK21111", "00PSLOCK211111");
    sets("lock-splash", "44444444", "00PSLOCK344444444", "00PSLOCK3444444441");
    sets("unlock", "4321", "00PSLOCK04321", "00PSLOCK043211");
    sets("password", "1234", "00PASS1234", ECHO);
    sets("password", "1234", "00PASS1234", "00PASS12341");
}

static void shared_commands(const struct model *model)
{
    manual_open(model);
    assert_string_equal(LINE_TEXT(&model->line), "9600 8N1");
    assert_int_equal(model->tcp_port, 63007);
    operation_and_remote_commands();
    reading_commands();
    error_bits();
    direct_and_function_commands();
    picture_menu();
    installation_and_feature_menus();
    signal_menu();
    password_commands();

    size_t keys = 0;
    for (size_t i = 0; i < model->control_count; i++)
        keys += model->controls[i].kind == KIND_KEY;
    assert_int_equal(keys, 18);
}

static void wl6700u_follows_its_manual(void **state)
{
    (void)state;
    shared_commands(WL6700U);
    presses_each("00", "split-key=r04", ECHO);
    setting("split", "00SPLT", SWITCH);
    setting("aspect", "00SC",
            "auto=0, auto-16:10=1, auto-16:9=2, auto-4:3=3, 16:9=4, real=5, full=6");
    manual_close();
}

static void xl6600u_follows_its_manual(void **state)
{
    (void)state;
    shared_commands(XL6600U);
    presses_each("00", "pip-key=r04", ECHO);
    setting("pip", "00PiP", SWITCH);
    setting("aspect", "00SC", "auto=0, 16:9=1, real=2, full=3");
    setting("aspect-position", "00SCP", "center=0, upper=1, lower=2");
    manual_close();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wl6700u_follows_its_manual),
        cmocka_unit_test(xl6600u_follows_its_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
