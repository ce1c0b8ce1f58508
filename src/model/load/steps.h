/* The steps of loading a model, in the order in which they run. For the loader alone. */
#pragma once

#include "model/load/reader.h"

/* Makes every control with its values, and returns the reader of each, in the same order. */
struct reader *load_controls(struct loader *loader);
/* Its part for one control's type, range and choices. */
void load_values(const struct reader *reader, struct control *control);
/* One code of that control, as values keep it. */
struct span load_code(struct loader *loader, const struct ini_entry *entry,
                      const struct control *control, const char *text);

/* [link], [silence], [timing], and [frames] apart from its errors. */
void load_link(struct loader *loader);

/* Controls may name each other, so these need them all. */
void load_refusals(struct loader *loader);
void load_commands(struct loader *loader, const struct reader *readers);
/* Its part for the further codes of one control's choices. */
void load_other_codes(const struct reader *reader, struct control *control);
void load_unit_ids(struct loader *loader);
/* Errors, advice and the panel. */
void load_status(struct loader *loader);
void load_sim_rules(struct loader *loader);
/* What follows from the rest: example requests, the sync reads, the probe, default polling. */
void load_derived(struct loader *loader, const struct reader *readers);
/* Last, when every key that has a use has been looked for. */
void load_warnings(struct loader *loader);
