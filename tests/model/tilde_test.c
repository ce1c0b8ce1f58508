/* The tilde model file against the tables of its manual. */
#include "model/manual.h"

static void operation_and_remote_commands(void)
{
    sets_each("power", "", "on=~PN, off=~PF", NULL);
    sets_each("input", "",
              "computer1=~SR, computer2=~SG, video=~SV, s-video=~SS, component=~SY, hdmi=~SH",
              NULL);
    presses_each("",
                 "auto-image=~AI, reset-lamp-hours=~RL, up=~rU, down=~rD, left=~rL, right=~rR,"
                 "power-key=~rP, input-key=~rI, auto-position=~rA, keystone-up=~rK,"
                 "keystone-down=~rJ, menu=~rM, status-key=~rS, mute-key=~rT, zoom-in=~rZ,"
                 "zoom-out=~rY, blank-key=~rB, freeze-key=~rF, volume-up=~rV, volume-down=~rW,"
                 "enter=~rN",
                 NULL);
    sets_each("volume", "", "up=~rV, down=~rW", NULL);
    sets_each("mute", "", "on=~rT, off=~rT", NULL);
    sets_each("blank", "", "on=~rB, off=~rB", NULL);
    sets_each("freeze", "", "on=~rF, off=~rF", NULL);
}

static void set_commands(void)
{
    sets_each("brightness", "~sB", "0=0, 7=7, 100=100", NULL);
    sets_each("contrast", "~sC", "0=0, 100=100", NULL);
    sets_each("color", "~sR", "0=0, 100=100", NULL);
    sets_each("tint", "~sN", "0=0, 100=100", NULL);
    sets_each("aspect", "~sA", "fill=0, 4:3=1, 16:9=2, letterbox=3, native=4", NULL);
    sets_each("color-temp", "~sT", "cold=0, normal=1, warm=2", NULL);
    sets_each("orientation", "~sJ", "front=0, rear=1, rear-ceiling=2, ceiling=3", NULL);
    sets_each("sharpness", "~sH", "0=0, 31=31", NULL);
}

static void queries(void)
{
    reads_each("firmware", "~qV", "", "D05=D05");
    reads_each("power", "~qP", "", "on=On, standby=Off, on=POn");
    reads_each("input", "~qS", "",
               "computer1=RGB1, computer2=RGB2, dvi=DVI, video=Video, s-video=S-Video,"
               "component=Component, hdmi=HDMI, computer1=RGB, HDMI2=HDMI2, NoSignal=NoSignal,"
               "None=None");
    reads_each("lamp-hours", "~qL", "", "2000=2000, 0=0");
    reads_each("brightness", "~qB", "", "0=0, 100=100, 61=P61");
    reads_each("contrast", "~qC", "", "0=0, 100=100");
    reads_each("color", "~qR", "", "0=0, 100=100");
    reads_each("tint", "~qN", "", "0=0, 100=100");
    reads_each("aspect", "~qA", "",
               "fill=Fill, 4:3=4:3, 16:9=16:9, letterbox=LetterBox, native=Native");
    reads_each("color-temp", "~qT", "", "cold=Cold, normal=Normal, warm=Warm");
    reads_each("orientation", "~qJ", "",
               "front=Front, rear-ceiling=Rear+Ceiling, rear=Rear, ceiling=Ceiling");
    reads_each("sharpness", "~qH", "", "0=0, 31=31");
    reads_each("volume", "~qM", "", "8=8");
    reads_each("freeze", "~qZ", "", "on=On, off=Off");
    reads_each("mute", "~qU", "", "on=On, off=Off");
    reads_each("blank", "~qK", "", "on=On, off=Off");
}

static void it_follows_its_manual(void **state)
{
    (void)state;
    manual_open(TILDE);
    assert_string_equal(LINE_TEXT(&TILDE->line), "9600 8N1");
    assert_int_equal(TILDE->timing.gap, MILLISECOND);
    operation_and_remote_commands();
    set_commands();
    queries();
    manual_close();
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_follows_its_manual)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
