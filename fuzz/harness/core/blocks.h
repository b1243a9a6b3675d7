/* The policy-free model: which blocks are live, where they are and what they hold. */
#ifndef HP_BLOCKS_H
#define HP_BLOCKS_H

#include "fuzz/script/program.h"

struct hp_block {
    uint8_t *address;
    size_t size;      /* the bytes that are the caller's: as requested, or the usable size */
    uint32_t pattern; /* where on the tape its contents start */
    uint32_t name;    /* the latest, or HP_NO_NAME */
    void *reference;  /* what the allocator gave: the address, or a handle */
    size_t requested;
    size_t alignment;
    uint32_t name_count;
    uint32_t serial; /* counts the blocks in the order in which they were taken */
    uint32_t slot;   /* where it is in hp_live, while steps are hurried */
    bool live;
    bool was_released; /* by a call of its own, and not along with others */
    bool is_orphan;    /* the allocator has given back the memory in which it lies */
    bool plain;        /* came from allocate, and was never resized */
    uint8_t borrower;  /* 1 + the task of the call that is about it, or 0 */
    /* While calls overlap, such a block has a size of 0. So has one whose place cannot be asked for
     * yet, in a heap that moves blocks. */
    bool awaits_place;
    size_t kept; /* the bytes that must keep their contents meanwhile */
    struct hp_block *next_spare;
};

/* In order of age, unless steps are hurried. */
struct hp_live_blocks {
    struct hp_block **blocks;
    size_t count;
    size_t capacity;
    uint32_t made;         /* the next serial */
    struct hp_block *lent; /* the latest that a call was about, or NULL */
};

extern struct hp_live_blocks hp_live;

static inline size_t hp_bytes_to_keep(const struct hp_block *block)
{
    return block->size ? block->size : block->kept;
}

/* Forgets every block and name. */
void hp_blocks_reset(uint32_t name_count);

/* A new live block, with no place and no contents yet. */
struct hp_block *hp_block_new(void *reference, size_t requested, size_t alignment);
/* The block is no longer the caller's. Its names remember where it was. */
void hp_block_retire(struct hp_block *block);

/* It counts as the newest block from now on. */
void hp_block_renew(struct hp_block *block);

/* Before and after hurried steps. */
void hp_blocks_note_slots(void);
void hp_blocks_restore_order(void);

/* NULL stands for a request that was refused. */
void hp_name(uint32_t name, struct hp_block *block);
struct hp_block *hp_named(uint64_t name);
/* Blocks of no bytes may share an address: the one that this call is about comes first. Those that
 * another call is about are left out, as their memory may have been served again. */
struct hp_block *hp_block_of(const void *reference);
const struct hp_block *hp_block_holding(const void *address);
/* The live blocks by address, until the next call. */
struct hp_block **hp_blocks_in_place_order(void);

const char *hp_block_name(const struct hp_block *block);
const char *hp_block_text(const struct hp_block *block);

/* Poisons a block against the allocator, or lifts the poison. */
void hp_block_hide(const struct hp_block *block);
void hp_block_expose(const struct hp_block *block);
void hp_blocks_hide(void);
void hp_blocks_expose(void);

#endif
