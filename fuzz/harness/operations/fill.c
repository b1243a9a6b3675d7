/* fill SIZE: allocates until it is refused. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/steps.h"

static void take_fill(const struct hp_step *step)
{
    size_t count = 0;
    size_t total = 0;
    while (count < HP_MOST_IN_FILL && (hp_setup.memory != HP_IN_HOST || total < hp_arena.bytes)) {
        size_t bytes = hp_size(step, 0);
        if (!bytes || !hp_request_block((struct hp_request){.size = bytes}))
            break;
        count++;
        total += bytes;
    }
    HP_OUTCOME("%s in %zu block%s", hp_bytes_text(total), count, count == 1 ? "" : "s");
}

const struct hp_operation_code hp_fill_operation = {NULL, take_fill};
