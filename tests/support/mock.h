/* A projector made of literal bytes, on a pseudo-terminal in a thread. It knows no model file,
 * so it is evidence that the simulator cannot be. */
#pragma once

#include <stdbool.h>

/* Requests end in CR, and both texts include their terminators. The first rule that fits and is
 * not used up answers. A request that none fits gets silence. */
struct mock_rule {
    const char *request;
    const char *reply;
    unsigned times; /* 0 for always */
};

#define MOCK(...) mock_start((const struct mock_rule[]){__VA_ARGS__, {0}})

/* For a binary unit. Both texts are hex, as in "02 0D", and so is what mock_stop() returns. A rule
 * fits when the bytes since the last answer end with its request. */
#define HEX_MOCK(...) mock_start_hex((const struct mock_rule[]){__VA_ARGS__, {0}})
/* In such a rule: `request`, but only once `earlier` has come. */
#define AFTER(earlier, request) earlier "|" request

struct mock;

/* The rules end with an empty one, and are copied. */
struct mock *mock_start(const struct mock_rule *rules);
struct mock *mock_start_hex(const struct mock_rule *rules);
/* From now on `request` gets `reply`, as when someone has used the unit's own remote. */
void mock_change(struct mock *mock, const char *request, const char *reply);
const char *mock_path(const struct mock *mock);
/* Takes in what is still on its way, frees the mock, and returns every byte that it received.
 * The text stays valid until exit. */
const char *mock_stop(struct mock *mock);
