#include "model/range.h"

const struct control *range_source(const struct control *control)
{
    return control->max_reading ? control->max_reading : control->min_reading;
}

static bool take_limit(long *limit, const struct control *reading, const struct values *values)
{
    const struct value *value = reading ? values_find(values, reading) : NULL;
    if (value)
        *limit = (long)value->number;
    return value || !reading;
}

struct range range_of(const struct control *control, const struct values *values)
{
    struct range own = {control->min, control->max, true};
    if (range_source(control) && take_limit(&own.min, control->min_reading, values) &&
        take_limit(&own.max, control->max_reading, values) && own.min <= own.max)
        return own;
    return (struct range){control->min, control->max, false};
}

bool range_holds(struct range range, double number)
{
    return number >= (double)range.min && number <= (double)range.max;
}

void range_describe(struct buffer *out, const struct control *control, struct range range)
{
    if (range.is_told)
        buffer_printf(out, "%ld to %ld", range.min, range.max);
    else
        value_describe_allowed(out, control);
}
