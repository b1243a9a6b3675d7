#include "fuzz/harness/core/blocks.h"

#include <heapproof.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/contents.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/sort.h"
#include "fuzz/harness/core/tasks.h"

struct hp_live_blocks hp_live;

static struct {
    struct hp_block **blocks;
    uint32_t count;
    uint32_t capacity;
} names;

static struct hp_block *spares;

static void recycle_if_forgotten(struct hp_block *block)
{
    if (block->live || block->name_count)
        return;
    block->next_spare = spares;
    spares = block;
}

void hp_blocks_reset(uint32_t name_count)
{
    while (hp_live.count) {
        hp_block_expose(hp_live.blocks[hp_live.count - 1]);
        hp_block_retire(hp_live.blocks[hp_live.count - 1]);
    }
    for (uint32_t name = 0; name < names.count; name++)
        hp_name(name, NULL);
    if (name_count > names.capacity) {
        names.blocks = hp_reallocate(names.blocks, name_count, sizeof(struct hp_block *));
        while (names.capacity < name_count)
            names.blocks[names.capacity++] = NULL;
    }
    names.count = name_count;
    hp_live.made = 0;
    hp_live.lent = NULL;
}

struct hp_block *hp_block_new(void *reference, size_t requested, size_t alignment)
{
    struct hp_block *block = spares ? spares : hp_reallocate(NULL, 1, sizeof *block);
    spares = spares ? spares->next_spare : NULL;
    *block = (struct hp_block){.pattern = hp_pattern_start(hp_live.made),
                               .serial = hp_live.made,
                               .slot = (uint32_t)hp_live.count,
                               .name = HP_NO_NAME,
                               .reference = reference,
                               .requested = requested,
                               .alignment = alignment,
                               .live = true};
    if (hp_live.count == hp_live.capacity) {
        hp_live.capacity = 2 * hp_live.capacity + 64;
        hp_live.blocks = hp_reallocate(hp_live.blocks, hp_live.capacity, sizeof(struct hp_block *));
    }
    hp_live.blocks[hp_live.count++] = block;
    hp_live.made++;
    return block;
}

static void take_out(const struct hp_block *block)
{
    size_t at = --hp_live.count;
    if (hp_now.is_hurried) {
        hp_live.blocks[block->slot] = hp_live.blocks[at];
        hp_live.blocks[at]->slot = block->slot;
        return;
    }
    for (struct hp_block *carried = hp_live.blocks[at]; carried != block;) {
        struct hp_block *displaced = hp_live.blocks[--at];
        hp_live.blocks[at] = carried;
        carried = displaced;
    }
}

void hp_block_retire(struct hp_block *block)
{
    take_out(block);
    block->live = false;
    recycle_if_forgotten(block);
}

void hp_block_renew(struct hp_block *block)
{
    take_out(block);
    hp_live.blocks[hp_live.count++] = block;
    block->serial = hp_live.made++;
}

void hp_name(uint32_t name, struct hp_block *block)
{
    struct hp_block *earlier = names.blocks[name];
    names.blocks[name] = block;
    if (block) {
        block->name_count++;
        block->name = name;
    }
    if (!earlier)
        return;
    if (earlier != block && earlier->name == name)
        earlier->name = HP_NO_NAME;
    earlier->name_count--;
    recycle_if_forgotten(earlier);
}

struct hp_block *hp_named(uint64_t name)
{
    return names.blocks[name];
}

struct hp_block *hp_block_of(const void *reference)
{
    struct hp_block *found = NULL, *lent = hp_live.lent;
    if (lent && lent->live && lent->reference == reference && lent->borrower == hp_overlap.task + 1)
        return lent;
    for (size_t at = hp_live.count; at-- > 0;) {
        struct hp_block *block = hp_live.blocks[at];
        if (block->reference != reference)
            continue;
        if (block->borrower == hp_overlap.task + 1)
            return block;
        found = found || block->borrower ? found : block;
    }
    return found;
}

const struct hp_block *hp_block_holding(const void *address)
{
    for (size_t at = 0; at < hp_live.count; at++)
        if (hp_lies_within(address, 1, hp_live.blocks[at]->address, hp_live.blocks[at]->size))
            return hp_live.blocks[at];
    return NULL;
}

struct hp_block **hp_blocks_in_place_order(void)
{
    static struct hp_block **sorted;
    static size_t capacity;
    if (!sorted || capacity < hp_live.capacity) {
        capacity = hp_live.capacity;
        sorted = hp_reallocate(sorted, capacity, sizeof(struct hp_block *));
    }
    for (size_t at = 0; at < hp_live.count; at++)
        sorted[at] = hp_live.blocks[at];
    hp_sort_blocks(sorted, hp_live.count, HP_BY_PLACE);
    return sorted;
}

void hp_blocks_note_slots(void)
{
    for (size_t at = 0; at < hp_live.count; at++)
        hp_live.blocks[at]->slot = (uint32_t)at;
}

void hp_blocks_restore_order(void)
{
    hp_sort_blocks(hp_live.blocks, hp_live.count, HP_BY_AGE);
}

const char *hp_block_name(const struct hp_block *block)
{
    static char text[HP_NAME_TEXT];
    return block->name < hp_now.program->name_count
               ? hp_program_name(hp_now.program, block->name, text)
               : "";
}

const char *hp_block_text(const struct hp_block *block)
{
    const char *name = hp_block_name(block);
    return hp_text("%s%s (%s at %s)", *name ? "block " : "a block", name,
                   hp_bytes_text(block->size), hp_place(block->address));
}

/* A heap that moves blocks has business in all of them. */
void hp_block_hide(const struct hp_block *block)
{
    if (!hp_adapter.locate && !hp_setup.is_untouched)
        hp_poison(block->address, block->size);
}

void hp_block_expose(const struct hp_block *block)
{
    if (!hp_adapter.locate && !hp_setup.is_untouched)
        hp_unpoison(block->address, block->size);
}

void hp_blocks_hide(void)
{
    for (size_t at = 0; at < hp_live.count; at++)
        hp_block_hide(hp_live.blocks[at]);
}

void hp_blocks_expose(void)
{
    for (size_t at = 0; at < hp_live.count; at++)
        hp_block_expose(hp_live.blocks[at]);
}

size_t hp_requested(const void *block)
{
    const struct hp_block *live = hp_block_of(block);
    return live ? live->requested : 0;
}
