#include "output/trace_text.h"

struct tracker *trace_tracker_new(const struct model *model, record_sink *sink, void *context)
{
    return tracker_new(model, sink, context);
}
