/* add-memory SIZE GAP: offers memory that lies apart from the heap's, by 1 + GAP bytes. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/steps.h"

static bool offers_add_memory(void)
{
    return hp_adapter.add_memory;
}

static void take_add_memory(const struct hp_step *step)
{
    hp_offer_memory(HP_ADD_MEMORY, hp_size(step, 0),
                    1 + (size_t)(step->value[1] % HP_ROOM_FOR_PIECES));
}

const struct hp_operation_code hp_add_memory_operation = {offers_add_memory, take_add_memory};
