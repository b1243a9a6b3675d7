/* remove-memory SIZE: asks for the end of the heap's latest memory back. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/steps.h"

static size_t removable(size_t bytes)
{
    size_t whole = hp_arena.pieces[hp_arena.piece_count - 1].bytes;
    if (bytes >= whole)
        return hp_arena.piece_count > 1 ? whole : 0;
    bytes -= bytes % hp_setup.dialect.arena_alignment;
    return whole - bytes >= hp_setup.dialect.smallest_arena ? bytes : 0;
}

static bool offers_remove_memory(void)
{
    return hp_adapter.remove_memory;
}

static void take_remove_memory(const struct hp_step *step)
{
    size_t bytes = removable(hp_size(step, 0));
    uint8_t *memory = hp_piece_end(hp_arena.piece_count - 1) - bytes;
    if (!bytes) {
        hp_skip("that would leave less than the smallest arena");
        return;
    }
    hp_begin_call("remove_memory");
    bool is_given = hp_adapter.remove_memory(hp_now.heap, memory, bytes);
    hp_end_call();
    HP_OUTCOME("%s at %s %s", hp_bytes_text(bytes), hp_place(memory),
               is_given ? "given up" : "kept");
    hp_follow_moves(NULL);
    if (is_given) {
        hp_arena_cut(bytes);
        hp_arena.has_shrunk = true;
        hp_counters->successes[HP_REMOVE_MEMORY]++;
        hp_tell(HP_ON_MEMORY, NULL);
    }
    hp_tell(HP_ON_RESHAPED, NULL);
}

const struct hp_operation_code hp_remove_memory_operation = {offers_remove_memory,
                                                             take_remove_memory};
