/* The fuzz targets. Each feeds any bytes to a parser, and asserts what must hold of the result.
 * libFuzzer drives them under `make fuzz`, and finds_test.c under `make check`. */
#pragma once

#include "base/span.h"

struct fuzz_target {
    const char *name;
    void (*run)(struct span input);
    bool reads_lines;
};

/* Ends in one without a name. */
extern const struct fuzz_target targets[];

/* Gives the targets a home of their own, with the models of the source tree. */
void targets_prepare(void);

void fuzz_framer(struct span input);
void fuzz_tracker(struct span input);
void fuzz_engine(struct span input);
void fuzz_model(struct span input);
void fuzz_ini(struct span input);
void fuzz_sheet(struct span input);
void fuzz_snapshot(struct span input);
void fuzz_capture(struct span input);
void fuzz_capture_line(struct span input);
void fuzz_pasted(struct span input);
void fuzz_typed(struct span input);
void fuzz_telnet(struct span input);
void fuzz_login(struct span input);
