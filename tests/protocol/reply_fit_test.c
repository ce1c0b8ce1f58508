/* How surely a frame answers a request. */
#include "model/models.h"
#include "model/request.h"
#include "protocol/reply_fit.h"

static enum reply_fit fit(const struct model *model, const char *request, const char *frame)
{
    struct reply reply;
    return reply_fit_decode(&reply, model, request_identify(model, span_of(request), false, NULL),
                            span_of(request), span_of(frame));
}

static void a_tag_makes_any_reply_sure(void **state)
{
    (void)state;
    assert_int_equal(fit(WL6700U, "00vST", "00vST2\r"), REPLY_FIT_ANSWER);
    assert_int_equal(fit(WL6700U, "00vST", "00vST:N\r"), REPLY_FIT_ANSWER);
    assert_int_equal(fit(WL6700U, "00vMDL", "00vMDLanything\r"), REPLY_FIT_ANSWER);
    assert_int_equal(fit(WL6700U, "00vST", "00vST7\r"), REPLY_FIT_ANSWER);
    assert_int_equal(fit(WL6700U, "00vST", "00vSTzz\r"), REPLY_FIT_ANY_TEXT);
    assert_int_equal(fit(WL6700U, "00vST", "00vST\xB2\r"), REPLY_FIT_DAMAGED);
    assert_int_equal(fit(WL6700U, "00vST", "00vP1\r"), REPLY_FIT_NONE);
}

static void without_a_tag_only_a_listed_value_is_sure(void **state)
{
    (void)state;
    assert_int_equal(fit(SANYO, "CR0", "80\r"), REPLY_FIT_ANSWER);
    assert_int_equal(fit(SANYO, "CR0", "?\r"), REPLY_FIT_ANY_ERROR);
    assert_int_equal(fit(SANYO, "CR0", "30\r"), REPLY_FIT_ANY_TEXT);
    assert_int_equal(fit(SANYO, "CR0", "zz\r"), REPLY_FIT_NONE);
    assert_int_equal(fit(TILDE, "~qV", "anything\r"), REPLY_FIT_ANY_TEXT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tag_makes_any_reply_sure),
        cmocka_unit_test(without_a_tag_only_a_listed_value_is_sure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
