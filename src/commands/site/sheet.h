/* Reads an installer's spreadsheet, saved as CSV, as profiles: a section for each row. */
#pragma once

#include "base/inifile.h"

/* Call inifile_free() afterwards, whether or not it succeeds. The values are not checked yet. */
bool sheet_read(struct inifile *file, const char *path, struct error *error);
/* The same for text that has been decoded. */
bool sheet_parse(struct inifile *file, struct span text, const char *path, struct error *error);
