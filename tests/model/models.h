/* Opens the models of the source tree for tests. */
#pragma once

#include "base/alloc.h"
#include "model/catalog.h"
#include "support/testing.h"

#define MODEL_FILE(id) TOP_SRCDIR "/data/models/" id ".ini"

#define WL6700U test_model(MODEL_FILE("mitsubishi-wl6700u"))
#define XL6600U test_model(MODEL_FILE("mitsubishi-xl6600u"))
#define SANYO test_model(MODEL_FILE("sanyo-plc-wl2500"))
#define TILDE test_model(MODEL_FILE("tilde"))
#define PJLINK test_model(MODEL_FILE("pjlink"))
#define NEC test_model(MODEL_FILE("nec"))
#define HITACHI test_model(MODEL_FILE("hitachi"))
#define VIEWSONIC test_model(MODEL_FILE("viewsonic"))
#define RAW test_model(MODEL_FILE("raw"))
/* A made-up protocol, as a user would describe it. */
#define ACME test_model(TOP_SRCDIR "/tests/model/acme.ini")
/* The binary one of doc/models.md. */
#define ORBIT test_model(guide_example("## A binary example", "orbit.ini"))

/* Joins the INI blocks under that heading of doc/models.md into a file, and returns its path. */
const char *guide_example(const char *heading, const char *name);
/* Loads each file once, and keeps it until exit. */
const struct model *test_model(const char *path);
/* Fails the test when there is none. */
const struct control *test_control(const struct model *model, const char *name);
