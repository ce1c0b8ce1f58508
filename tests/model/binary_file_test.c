/* What the loader makes of a binary model's file, and of each mistake in one. */
#include "base/escape.h"
#include "model/models.h"
#include "model/reply.h"
#include "model/request.h"

#define FRAMES "[model]\nformat = 1\n[frames]\n"
/* The control's heading is line 7. */
#define COUNTED FRAMES "length = 3 + u8 at 1\nchecksum = sum\nstart = 01, 8?\n[control x]\n"
#define READING COUNTED "kind = reading\nget = 01 01 07\n"
#define SETTING COUNTED "set = 01 01 {value}\n"

static void each_mistake_is_reported_with_its_line_and_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {FRAMES "checksum = sum\n",
         "4: checksum is for binary frames, which need the key 'length'"},
        {FRAMES "length = 4\nend = <CR>\n", "5: end is for text"},
        {FRAMES "length = 0\n", "4: write length as '13'"},
        {FRAMES "length = 9999\n", "4: write length as '13'"},
        {FRAMES "length = 6 + s8 at 1\n", "4: write length as"},
        {FRAMES "length = 6 + u16 at 1\n", "4: write length as"},
        {FRAMES "length = 6 + u8 at 1 mask 1FF\n", "4: write length as"},
        {FRAMES "length = 06=1, 06=3\n", "4: write length as"},
        {FRAMES "length = 4\nreply-length = none\n", "5: replies need a length"},
        {FRAMES "length = 4\nchecksum = crc\n", "5: 'crc' is no checksum; there are sum, "},
        {FRAMES "length = 4\nchecksum = sum, from 1\n", "5: 'from 1' is none of 'at 5'"},
        {FRAMES "length = 4\nchecksum = sum, at 4\n",
         "5: the checksum, or what it is over, has no"},
        {FRAMES "length = 4\nchecksum = sum, over 2 to 1\n", "5: the checksum, or what"},
        {FRAMES "length = 4\nchecksum = sum, at 0\n", "5: a checksum at 0 needs 'over'"},
        {FRAMES "length = u8 at 1\nchecksum = sum, at 1\n", "5: the checksum, or what"},
        {FRAMES "length = 4\nstart = 1\n", "5: bad hex at '1'"},
        {FRAMES "length = 4\nignore = 2 and 3\n", "5: write ignore as offsets"},
        {FRAMES "length = u8 at 1\nignore = 1\n", "5: byte 1 tells the length"},
        {FRAMES "length = 4\nprefix = ??\n", "5: prefix cannot hold a ?"},
        {FRAMES "length = 4\nerror no = 15\n",
         "5: error no has 1 byte, but by its length it has 4"},
        {FRAMES "length = 06=1\nerror no = 15\n", "5: error no has no length that [frames] allows"},
        {FRAMES "length = 2\nignore = 1\n[control x]\nrange = 0 to 9\nset = 01 {value}\n",
         "8: x stands on a byte that [frames] ignores"},
        {FRAMES "[control x]\nrange = 0 to 9\nmask = 0F\n", "6: mask is for a model with a length"},
        {COUNTED "kind = key\nsend = 01 01 07 09\n",
         "9: send has 4 bytes, but by its length it has 3; leave the checksum out"},
        {COUNTED "kind = key\nsend = 01 02 07\n",
         "9: send has 3 bytes, but by its length it has 4"},
        {COUNTED "kind = key\nsend = 02 01 07\n", "9: send does not begin with one of the starts"},
        {COUNTED "kind = key\nsend = 01 01 ??\n", "9: a ? can stand only in a reply"},
        {COUNTED "kind = key\nsend = 01 01 {same}\n", "9: {same} can stand only in a reply"},
        {COUNTED "kind = key\nsend = PWR ON\n", "9: bad hex at 'PWR ON'"},
        {COUNTED "kind = key\nsend = 01 01 00*\n", "9: send must have 1 to"},
        {COUNTED "kind = secret\nset = 01 04 {value}\n", "7: a binary model cannot have a secret"},
        {READING "number = u16le\nreply = 81 01 {value}\n", "11: reply has 4 bytes, but by its"},
        {READING "reply = 81 05 {value} {any}\n", "10: reply has two parts of unknown size"},
        {READING "reply = 81 05 {may-end} {value}\n", "10: {command} and {may-end} are for text"},
        {READING "number = 000\n", "10: '000' is not a number's shape; write one like u8"},
        {READING "number = u8 / 0\n", "10: 'u8 / 0' is not a number's shape"},
        {READING "number = u8\nwidth = 2\n", "11: width is for a text"},
        {READING "number = u8\nmask = 0F FF\n", "11: a mask picks bits"},
        {READING "number = s8\nmask = 0F\n", "11: a mask picks bits"},
        {READING "number = u8\nno-value = FF FF\n", "11: each code of x has 1 byte; FFFF does not"},
        {READING "number = u8\nreply = 81 01 {value}\nsim = 256\n",
         "12: '256' is not a value of x"},
        {SETTING "range = 0 to 256\n", "9: the range of x does not fit"},
        {SETTING "range = -1 to 9\n", "9: the range of x does not fit"},
        {SETTING "range = 0 to 16\nmask = F0\n", "9: the range of x does not fit"},
        {SETTING "range = 0 to 16\nmask = 0F\n", "9: the range of x does not fit"},
        {SETTING "choices = Off=0, On=1\n", "9: bad hex at '0'"},
        {SETTING "choices = Off=00, On=00 01\n", "9: each code of x has 1 byte; 0001 does not"},
        {SETTING "choices = Off=00, On=01\nmask = 02\n",
         "9: each code of x has 1 byte, within its"},
        {SETTING "set-choices = Off=00, On=0?\n", "9: the codes that set x must have one size"},
        {READING "number = u8\nreply = 81 01 {value}\n[error e]\nwhen = x reads 0G\n",
         "13: in a binary model 'reads' takes hex"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error;
        if (catalog_parse(span_of(cases[i][0]), "m.ini", &error))
            fail_msg("loaded in spite of %s", cases[i][1]);
        LOCAL_TEXT(expected) = xasprintf("m.ini:%s", cases[i][1]);
        assert_contains(error.message, expected);
    }
}

/* What `data`, after 81 and its length, gives for a reading with those keys. */
static void reads(const char *keys, const char *data, const char *expected)
{
    struct error error;
    LOCAL_TEXT(content) = xasprintf(READING "reply = 81 ?? {value}\n%s\n", keys);
    struct model *model = catalog_parse(span_of(content), "m.ini", &error);
    if (!model) {
        fail_msg("%s", error.message);
        return;
    }
    LOCAL_BUFFER(bytes);
    buffer_add(&bytes, BYTES("\x81\x00"));
    assert_true(unescape_hex(&bytes, data, &error));
    struct frame frame = framing_wrap(&model->framing, WIRE_REPLY, buffer_span(&bytes));
    struct reply reply;
    reply_decode(&reply, model, model->probe, BYTES("\x01\x01\x07\x09"), frame_span(&frame));
    assert_int_equal(reply.kind, REPLY_VALUES);
    const struct field *field = &reply.fields.items[0];
    assert_string_equal(field->has_value || field->value.mismatch ? field->value.text : "none",
                        expected);
    model_free(model);
}

static void numbers_have_either_order_and_sign(void **state)
{
    (void)state;
    reads("number = u8", "FC", "252");
    reads("number = s8", "FC", "-4");
    reads("number = u16le", "FC 01", "508");
    reads("number = u16be", "FC 01", "64513");
    reads("number = s16le", "00 80", "-32768");
    reads("number = s24be", "FF FF FE", "-2");
    reads("number = u32le", "FF FF FF FF", "4294967295");
    reads("number = s32be", "80 00 00 00", "-2147483648");
    reads("number = u32le / 3600", "5F 54 00 00", "5");
    reads("number = s16be / 100", "FF 83", "-1.25");
    reads("number = s8\nalso-reads = s16le", "F6 FF", "-10");
    reads("number = u16le\nno-value = FF FF", "FF FF", "none");
    reads("number = u8\nchoices = Failed=FF", "FF", "failed");
    reads("number = u8\nrange = 0 to 9", "0A", "unexpected (0A = 10)");
}

static void masks_pick_bits_and_texts_end_at_a_nul(void **state)
{
    (void)state;
    reads("number = u8\nmask = 70", "DF", "5");
    reads("number = u16le\nmask = 00 0C", "FF F7", "1");
    reads("choices = Off=00, On=20\nmask = 20", "DF", "off");
    reads("choices = Off=00, On=20\nmask = 20", "A0", "on");
    reads("choices = A=01 0a, B=0x02 ??", "02 77", "b");
    reads("choices = A=01h 0Ah, B=02 ??", "01 0A", "a");
    reads("width = 4", "41 42 00 FF", "AB");
    reads("width = 4", "41 42 43 44", "ABCD");
    reads("width = 4", "00 42 43 44", "none");
    reads("width = 4", "41 1B 43 44", "unexpected (41 1B 43 44)");
    reads("type = text", "41 42 43 20", "ABC");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_mistake_is_reported_with_its_line_and_cause),
        cmocka_unit_test(numbers_have_either_order_and_sign),
        cmocka_unit_test(masks_pick_bits_and_texts_end_at_a_nul),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
