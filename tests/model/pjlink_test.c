/* The PJLink model file against the commands of Class 1 and Class 2. */
#include "model/manual.h"

#include "base/text.h"

static void class_1_settings(void)
{
    sets_each("power", "%1POWR ", "on=1, off=0", "%1POWR=OK");
    sets("power", "on", "%1POWR 1", "%1powr=1");
    reads_each("power", "%1POWR ?", "%1POWR=", "standby=0, on=1, cooling=2, warming=3");
    reads("power", "%1POWR ?", "%1powr=1", "on");
    sets_each("input", "%1INPT ", "rgb1=11, network9=59", "%1INPT=OK");
    reads_each("input", "%1INPT ?", "%1INPT=", "video1=21, digital2=32");
    reads("inputs", "%1INST ?", "%1INST=11 31 41", "rgb1 digital1 storage1");
    sets_each("blank", "%1AVMT ", "on=11, off=10", "%1AVMT=OK");
    sets_each("mute", "%1AVMT ", "on=21, off=20", "%1AVMT=OK");
    sets_each("av-mute", "%1AVMT ", "on=31, off=30", "%1AVMT=OK");
    reads_each("blank", "%1AVMT ?", "%1AVMT=", "on=11, off=21, on=31, off=30, off=20");
    reads_each("mute", "%1AVMT ?", "%1AVMT=", "off=11, on=21, on=31, off=30, off=20");
    reads_each("av-mute", "%1AVMT ?",
               "%1AVMT=", "picture-only=11, sound-only=21, on=31, off=30, off=20");
}

static void class_1_readings(void)
{
    reads("error-digits", "%1ERST ?", "%1ERST=012000", "012000");
    reads("name", "%1NAME ?", "%1NAME=H\xC3\xB6rsaal 2", "H\xC3\xB6rsaal 2");
    reads("name", "%1NAME ?", "%1NAME=", NULL);
    reads("maker", "%1INF1 ?", "%1INF1=Acme", "Acme");
    reads("model-name", "%1INF2 ?", "%1INF2=XL6600U", "XL6600U");
    reads("other-info", "%1INFO ?", "%1INFO=a=b; c", "a=b; c");
    reads_each("class", "%1CLSS ?", "%1CLSS=", "1=1, 2=2, 1=Class 1, 2=Version2");
    refuses("%1LAMP ?", "%1LAMP=ERR1", "unknown command");
    refuses("%1INPT 59", "%1INPT=ERR2", "bad value");
    refuses("%1NAME ?", "%1NAME=ERR3", "not now");
    refuses("%1POWR 1", "%1POWR=ERR4", "unit failure");
    refuses("%1NAME ?", "%1NAME=ERR5", "unknown error");
    refuses("%1POWR 1", "%1POWR=ERRA", "not authorized");
}

static void lamps(void)
{
    static const char lit[] = "%1LAMP=1 1 2 1 3 1 4 1 5 1 6 1 7 1 8 1";
    static const char dark[] = "%1LAMP=1 0 2 0 3 0 4 0 5 0 6 0 7 0 8 0";
    reads_each("lamp-hours", "%1LAMP ?", "%1LAMP=", "0=0 0, 99999=99999 1, 12=12 1 80 0");
    reads_each("lamp-lit", "%1LAMP ?", "%1LAMP=", "off=0 0, on=12 1 80 0");
    for (int lamp = 2; lamp <= 8; lamp++) {
        char name[32];
        text_format(name, sizeof name, "lamp-%d-hours", lamp);
        reads(name, "%1LAMP ?", lit, (char[]){(char)('0' + lamp), '\0'});
        reads(name, "%1LAMP ?", "%1LAMP=12 1", NULL);
        text_format(name, sizeof name, "lamp-%d-lit", lamp);
        reads(name, "%1LAMP ?", lit, "on");
        reads(name, "%1LAMP ?", dark, "off");
    }
}

static void errors(void)
{
    raises("error-digits", "000000", "");
    raises("error-digits", "210000", "fan lamp-warning");
    raises("error-digits", "021000", "lamp temperature-warning");
    raises("error-digits", "002100", "temperature cover-warning");
    raises("error-digits", "000210", "cover filter-warning");
    raises("error-digits", "000021", "filter other-warning");
    raises("error-digits", "100002", "fan-warning other");
}

static void class_2_input(const char *type, char type_digit, char number)
{
    char word[32];
    char name[48];
    char frame[32];
    text_format(word, sizeof word, "%s%s%c", type, number > '9' ? "-" : "",
                byte_lower((uint8_t)number));
    text_format(frame, sizeof frame, "%%2INPT %c%c", type_digit, number);
    sets("input", word, frame, "%2INPT=OK");
    text_format(frame, sizeof frame, "%%2INPT=%c%c", type_digit, number);
    reads("input", "%2INPT ?", frame, word);
    text_format(name, sizeof name, "input-name-%s", word);
    text_format(frame, sizeof frame, "%%2INNM ?%c%c", type_digit, number);
    reads(name, frame, "%2INNM=HDMI 1", "HDMI 1");
}

static void class_2(void)
{
    static const char *const types[] = {"rgb",     "video",   "digital",
                                        "storage", "network", "internal"};
    given("class", "2");
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        for (const char *number = "123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"; *number; number++)
            class_2_input(types[i], (char)('1' + i), *number);
    }
    reads("inputs", "%2INST ?", "%2INST=11 3A 61", "rgb1 digital-a internal1");
    reads("serial-number", "%2SNUM ?", "%2SNUM=A123", "A123");
    reads("firmware", "%2SVER ?", "%2SVER=1.02", "1.02");
    reads_each("filter-hours", "%2FILT ?", "%2FILT=", "0=0, 99999=99999");
    reads("lamp-part", "%2RLMP ?", "%2RLMP=LP-1 LP-2", "LP-1 LP-2");
    reads("filter-part", "%2RFIL ?", "%2RFIL=F-9", "F-9");
    reads("resolution", "%2IRES ?", "%2IRES=1920x1080", "1920x1080");
    reads("resolution", "%2IRES ?", "%2IRES=-", NULL);
    reads("resolution", "%2IRES ?", "%2IRES=*", NULL);
    reads_each("signal", "%2IRES ?", "%2IRES=", "present=1920x1080, absent=-");
    reads("signal", "%2IRES ?", "%2IRES=*", NULL);
    reads("best-resolution", "%2RRES ?", "%2RRES=1920x1200", "1920x1200");
    sets_each("volume", "%2SVOL ", "up=1, down=0", "%2SVOL=OK");
    sets_each("microphone", "%2MVOL ", "up=1, down=0", "%2MVOL=OK");
    sets_each("freeze", "%2FREZ ", "on=1, off=0", "%2FREZ=OK");
    reads_each("freeze", "%2FREZ ?", "%2FREZ=", "on=1, off=0");
}

static void it_follows_the_specification(void **state)
{
    (void)state;
    manual_open(PJLINK);
    assert_int_equal(PJLINK->tcp_port, 4352);
    class_1_settings();
    class_1_readings();
    lamps();
    errors();
    class_2();
    manual_close();
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_follows_the_specification)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
