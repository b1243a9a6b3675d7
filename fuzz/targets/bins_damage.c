#include "fuzz/targets/bins_damage.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/damage.h"
#include "fuzz/targets/bins_oracle.h"

#define RECORDS_OF_A_FREE_BLOCK 6

static uint32_t *cell_numbered(uint32_t number)
{
    return bins_oracle_cells() + number;
}

static uint32_t count_free_blocks(const struct bins_model *model)
{
    uint32_t count = 0;
    for (size_t at = 0; at < model->count; at++)
        count += model->blocks[at].kind == BINS_MODEL_FREE;
    return count;
}

uint32_t *bins_record_cell(uint32_t index)
{
    const struct bins_model *model = &bins_oracle.model;
    uint32_t of_blocks =
        (uint32_t)model->count + (RECORDS_OF_A_FREE_BLOCK - 1) * count_free_blocks(model);
    index %= 2 + of_blocks + 1 + (2 * model->first - 1);
    if (index < 2)
        return (uint32_t *)(index ? &bins_oracle.heap.fenced : &bins_oracle.heap.used);
    index -= 2;
    for (size_t at = 0; at < model->count; at++) {
        struct bins_model_block block = model->blocks[at];
        const uint32_t cells[RECORDS_OF_A_FREE_BLOCK] = {
            2 * block.start - 1, 2 * block.start,
            2 * block.start + 1, 2 * (block.start + block.size) - 2,
            block.bin,           block.bin / 32U};
        uint32_t count = block.kind == BINS_MODEL_FREE ? RECORDS_OF_A_FREE_BLOCK : 1;
        if (index < count)
            return cell_numbered(cells[index]);
        index -= count;
    }
    return cell_numbered(index ? index - 1 : 2 * model->top - 1);
}

uint32_t *bins_cell_beside(uint32_t block, uint64_t index)
{
    const struct bins_model *model = &bins_oracle.model;
    const struct bins_model_block *own = bins_model_at(model, block);
    uint32_t header = 2 * block - 1, end = block + own->size;
    uint32_t above = end < model->top && own[1].kind == BINS_MODEL_FREE ? own[1].size : 0;
    uint32_t below = block > model->first && own[-1].kind == BINS_MODEL_FREE ? own[-1].size : 0;
    const uint32_t cells[] = {header, 2 * end - 1, above ? 2 * (end + above) - 2 : header,
                              below ? header - 1 : header, header - 2 * below};
    return cell_numbered(cells[index % (sizeof cells / sizeof *cells)]);
}

/* From 1, round and round; NULL for 0. */
static const struct bins_model_block *free_block_numbered(uint64_t number)
{
    const struct bins_model *model = &bins_oracle.model;
    number %= count_free_blocks(model) + 1;
    for (size_t at = 0; number && at < model->count; at++)
        if (model->blocks[at].kind == BINS_MODEL_FREE && --number == 0)
            return &model->blocks[at];
    return NULL;
}

/* With the walker's rule switched off, the links that these were read from may be anything. */
static void point_cell_at(uint32_t holder, uint32_t block)
{
    if (holder >= 2 * bins_oracle.model.top || block >= bins_oracle.model.top)
        return;
    hp_wound(cell_numbered(holder), block);
    if (block)
        hp_wound(cell_numbered(2 * block + 1), holder);
}

static void drop_from_bin(const struct bins_model_block *block)
{
    uint32_t *bits = cell_numbered(block->bin / 32U);
    point_cell_at(*cell_numbered(2 * block->start + 1), *cell_numbered(2 * block->start));
    if (!*cell_numbered(block->bin))
        hp_wound(bits, *bits & ~(1U << block->bin % 32));
}

/* The block comes after `beside`, or takes its place. */
static void link_beside(const struct bins_model_block *beside, bool replaces, uint32_t block)
{
    uint32_t next = *cell_numbered(2 * beside->start);
    point_cell_at(replaces ? *cell_numbered(2 * beside->start + 1) : 2 * beside->start, block);
    point_cell_at(2 * block, next);
}

static void judge_and_mend(void)
{
    hp_judge_damage();
    hp_damage_undo();
}

void bins_relink(uint64_t dropped, uint64_t after, uint64_t word)
{
    const struct bins_model_block *gone = free_block_numbered(dropped);
    const struct bins_model_block *beside = free_block_numbered(after);
    uint32_t block = 1 + (uint32_t)((word - 1) % (bins_oracle.model.top - 1));
    if (!hp_arena_holds(cell_numbered(2 * block - 1), 3 * sizeof(uint32_t)))
        beside = NULL;
    if (gone && gone != beside)
        drop_from_bin(gone);
    if (beside) {
        link_beside(beside, gone == beside, block);
        hp_wound(cell_numbered(2 * block - 1), beside->size);
    }
    judge_and_mend();
}

void bins_misfile(uint64_t moved, uint64_t after)
{
    const struct bins_model_block *block = free_block_numbered(moved);
    const struct bins_model_block *beside = free_block_numbered(after);
    if (block && beside && block != beside) {
        drop_from_bin(block);
        link_beside(beside, false, block->start);
    }
    judge_and_mend();
}
