/* Draws the front page of a site's hand-over reports. */
#pragma once

#include "output/site_result.h"

struct site_heading {
    const char *site; /* these two may be NULL */
    const char *technician;
    const char *date;
};

/* Each row's result is the document of `report --json`, whose file is in the page's folder. */
void site_page(struct buffer *out, struct site_heading heading, struct site_rows rows);
