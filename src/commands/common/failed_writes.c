#include "commands/common/failed_writes.h"

#include "base/text.h"
#include "model/depends.h"

void failed_writes_add(struct failed_writes *failed, const struct control *control,
                       const struct value *wanted)
{
    char *text = control->kind == KIND_SECRET ? xstrdup(control->name)
                                              : xasprintf("%s=%s", control->name, wanted->text);
    failed_writes_remove(failed, control);
    *ARENA_PUSH(failed->arena, failed->items, failed->count) =
        (struct failed_write){control, arena_adopt(failed->arena, text)};
}

void failed_writes_remove(struct failed_writes *failed, const struct control *control)
{
    size_t kept = 0;
    for (size_t i = 0; i < failed->count; i++) {
        if (failed->items[i].control != control)
            failed->items[kept++] = failed->items[i];
    }
    failed->count = kept;
}

bool failed_writes_block(const struct failed_writes *failed, const struct control *control,
                         struct order_result *result)
{
    for (size_t i = 0; i < failed->count; i++) {
        if (!write_depends_on(failed->model, control, failed->items[i].control))
            continue;
        if (result) {
            *result = (struct order_result){
                .kind = ORDER_WRITE, .control = control, .outcome = OUTCOME_NOT_SENT};
            text_format(result->reason, sizeof result->reason, "it needs %s first",
                        failed->items[i].text);
        }
        return true;
    }
    return false;
}
