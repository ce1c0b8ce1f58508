/* Joins a login filter to a watcher, for traffic whose logins are somebody else's. */
#ifndef TRACE_BYSTANDER_H
#define TRACE_BYSTANDER_H

#include "link/login_filter.h"
#include "trace/watcher.h"

/* Give the watcher its address first. It must outlive the filter. */
struct login_filter *bystander_filter_new(struct watcher *watcher);

#endif
