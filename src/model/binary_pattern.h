/* The patterns of a binary model. Each token has a size, but for at most one, which takes what the
 * others leave. They describe plain frames (frame/layout.h). pattern.h hands them on to here. */
#pragma once

#include "model/pattern.h"

/* `fields` may be NULL. */
bool binary_pattern_match(const struct pattern *pattern, const struct pattern_context *context,
                          struct span plain, struct fields *fields, bool takes_unlisted);
/* Whether only its values keep `plain` from matching. */
bool binary_pattern_has_form(const struct pattern *pattern, struct span request, struct span plain);
bool binary_pattern_render(struct buffer *out, const struct pattern *pattern,
                           const struct pattern_context *context, const struct values *values);

/* Where something stands in a plain frame. */
struct extent {
    size_t at;
    size_t size;
};

/* Of the token at `index`, in a plain frame of `size` bytes. */
struct extent binary_pattern_extent(const struct pattern *pattern, size_t index, size_t size);
/* Of the control's value. Its size is 0 where the pattern does not hold it. */
struct extent binary_pattern_find(const struct pattern *pattern, const struct control *control,
                                  size_t size);
