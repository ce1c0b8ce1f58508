/* libFuzzer's way into the target that FUZZ_TARGET names. Without one, it lists them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "fuzz/targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t capacity, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

static const struct fuzz_target *target = targets;

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = getenv("FUZZ_TARGET");
    (void)argc;
    (void)argv;
    while (target->name && (!name || strcmp(target->name, name) != 0))
        target++;
    if (!target->name) {
        for (target = targets; target->name; target++)
            puts(target->name);
        exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
    }
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    targets_prepare();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    target->run((struct span){data, size});
    return 0;
}

static size_t pick(unsigned *seed, size_t limit)
{
    return (size_t)rand_r(seed) % limit;
}

static struct span line_at(struct span text, size_t at)
{
    while (at > 0 && text.data[at - 1] != '\n')
        at--;
    struct span rest = span_after(text, at);
    return span_head(rest, span_find(rest, span_of("\n"), false));
}

static struct span pick_line(struct span text, unsigned *seed)
{
    return line_at(text, pick(seed, text.size));
}

static struct span value_of(struct span line)
{
    size_t sign = span_find(line, span_of("= "), false);
    return sign == SPAN_NOT_FOUND ? line : span_after(line, sign + 2);
}

/* Writes `text` to `out`, with `part` of it replaced. */
static size_t replace(uint8_t *out, size_t capacity, struct span text, struct span part,
                      struct span replacement)
{
    struct buffer result = {0};
    size_t at = (size_t)(part.data - text.data);
    buffer_add(&result, span_head(text, at));
    buffer_add(&result, replacement);
    buffer_add(&result, span_after(text, at + part.size));
    size_t size = result.size < capacity ? result.size : capacity;
    memcpy(out, buffer_text(&result), size);
    buffer_free(&result);
    return size;
}

/* Nearly any change of bytes spoils a file's syntax, so most changes here keep to its lines. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    struct span text = {data, size};
    size_t way = pick(&seed, 6);
    if (!target->reads_lines || size == 0 || way == 0)
        return LLVMFuzzerMutate(data, size, capacity);
    struct span line = pick_line(text, &seed);
    if (way == 1)
        return replace(data, capacity, text, line, span_of(""));
    uint8_t changed[1024] = {0};
    struct span value = span_head(value_of(line), sizeof changed);
    memcpy(changed, value.data, value.size);
    size_t changed_size = LLVMFuzzerMutate(changed, value.size, sizeof changed);
    return replace(data, capacity, text, value, (struct span){changed, changed_size});
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t capacity, unsigned seed)
{
    struct span text = {data, size};
    struct span donor = {other, other_size};
    if (size == 0 || other_size == 0)
        return 0;
    if (!target->reads_lines)
        return replace(out, capacity, text, span_after(text, pick(&seed, size)),
                       span_after(donor, pick(&seed, other_size)));
    struct span line = pick_line(text, &seed);
    struct span gift = pick_line(donor, &seed);
    if (pick(&seed, 2) == 0)
        return replace(out, capacity, text, value_of(line), value_of(gift));
    gift = span_head(span_after(donor, (size_t)(gift.data - other)), gift.size + 1);
    return replace(out, capacity, text, span_head(line, 0), gift);
}
