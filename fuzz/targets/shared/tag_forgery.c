#include "fuzz/targets/shared/tag_forgery.h"

#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/damage.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/targets/shared/tag_oracle.h"

static const struct tag_model *const model = &tag_oracle.model;

static uint32_t *tag_of(uint64_t word)
{
    return (uint32_t *)(uintptr_t)model->address + 2 * word;
}

static uint32_t listed(uint64_t position)
{
    position %= model->free.count + 1;
    return position ? (uint32_t)model->free.at[position - 1].start : 0;
}

static void join(uint32_t earlier, uint32_t later)
{
    hp_wound(tag_of(earlier) + 1, later);
    hp_wound(tag_of(later + 1) + 1, earlier);
}

void tag_relink(uint64_t dropped, uint64_t after, uint64_t word)
{
    uint32_t fake = (uint32_t)(word % model->top);
    if (listed(dropped))
        join(listed(dropped - 1), listed(dropped + 1));
    if (fake) {
        uint32_t next = tag_of(listed(after))[1];
        hp_wound(tag_of(fake), TAG_FREE + TAG_MIN_BLOCK);
        join(listed(after), fake);
        join(fake, next);
    }
    hp_judge_damage();
    hp_damage_undo();
}

void tag_forge(const struct hp_block *block, uint64_t flaw, uint32_t mask)
{
    if (!block || !block->live || block->size < TAG_MIN_BLOCK * MODEL_WORD || !mask) {
        hp_skip("a forgery needs a live block of 24 bytes, and a flaw");
        return;
    }
    uint64_t word = ((uintptr_t)block->address - model->address) / MODEL_WORD;
    uint32_t *cells[] = {tag_of(word), tag_of(word) + 1, tag_of(word + 2), tag_of(word + 2) + 1};
    const uint32_t right[] = {TAG_MIN_BLOCK, TAG_SEAL + (uint32_t)word, TAG_MIN_BLOCK,
                              TAG_LAST_SEAL + (uint32_t)word};
    for (size_t at = 0; at < 4; at++)
        hp_wound(cells[at], at == flaw % 4 ? right[at] ^ mask : right[at]);
    hp_misuse(tag_of(word + 1));
    hp_damage_undo();
}
