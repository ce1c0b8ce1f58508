/* Joins a login filter to a tracker, for traffic whose logins are somebody else's. */
#pragma once

#include "link/login/filter.h"
#include "protocol/tracker.h"

/* Give the tracker its address first. It must outlive the filter. */
struct login_filter *tap_login_filter_new(struct tracker *tracker);
