/* What the two boundary-tag heaps, pascal_heap.h and ring_heap.h, show their callers in common.
 *
 * Memory layout
 *
 * A heap starts at the arena's first address that is a multiple of 8 and takes every whole word
 * from there. A word is 8 bytes: two native 32-bit cells, its tag and then its link. Words are
 * numbered from 0. A block is named by its first word, and its size counts words, tags included.
 *
 *                    word          tag               link
 *   lower boundary   0             2                 first block of the free list
 *                    1             2                 last block of the free list
 *   live block b     b             size              TAG_SEAL + b
 *                    b + 1 ...     the caller's bytes
 *                    b + size - 1  size              TAG_LAST_SEAL + b
 *   free block b     b             TAG_FREE + size   next block of the free list
 *                    b + 1         -                 previous block of the free list
 *                    b + size - 1  TAG_FREE + size   -
 *   upper boundary   top           1                 TAG_SEAL + top
 *
 * Cells marked "-", and the rest of a free block, mean nothing. Blocks are 3 words or more and tile
 * words 2 to top - 1. No two free blocks touch. The free list is a ring through the lower boundary,
 * so a link of 0 ends it. A request for n bytes needs max(1, ceil(n / 8)) + 2 words.
 *
 * Bad pointers
 *
 * A pointer is taken for a live block when both tags and both seals are as above. Releasing a block
 * wipes its first seal, so neither uniform dirt nor tags that this heap left behind can pass. What
 * can pass is a copy of all four cells that the heap did not make: one forged in a payload, or one
 * left by an earlier heap that started at the same address. */
#ifndef HEAPPROOF_TAG_HEAP_H
#define HEAPPROOF_TAG_HEAP_H

#include <stdbool.h>
#include <stddef.h>

#include "cell.h"

#define TAG_WORD_BYTES 8U
#define TAG_FIRST_BLOCK 2U        /* also the size of the lower boundary */
#define TAG_MIN_BLOCK 3U          /* words */
#define TAG_MIN_WORDS 6U          /* of a heap: both boundaries and one block, 48 bytes */
#define TAG_MAX_WORDS 0x10000000U /* of a heap: 2 GiB */
#define TAG_FREE 0x80000000U
#define TAG_SEAL 0x5EA10000U
#define TAG_LAST_SEAL 0x7A570000U

_Static_assert(TAG_WORD_BYTES == 2 * sizeof(heap_cell), "a word is a tag and a link");
_Static_assert(TAG_SEAL > TAG_MAX_WORDS, "no value is both a seal and a size or link");
_Static_assert(TAG_LAST_SEAL > TAG_SEAL + TAG_MAX_WORDS, "no last seal is a first seal");
_Static_assert(SIZE_MAX / TAG_WORD_BYTES >= TAG_MAX_WORDS, "a heap's bytes fit a size_t");

enum tag_status {
    TAG_OK = 0,
    /* Refusals. */
    TAG_NO_SPACE = 1,        /* no free block fits, whatever the size asked for */
    TAG_ARENA_TOO_SMALL = 2, /* NULL, under TAG_MIN_WORDS, or a growth under TAG_MIN_BLOCK */
    TAG_ARENA_TOO_LARGE = 3, /* the heap would pass TAG_MAX_WORDS */
    TAG_BAD_ALIGNMENT = 4,   /* not a power of two */
    /* Misuse, in the order of testing. These also go to the misuse handler. */
    TAG_WILD_POINTER = 5, /* not the address of word b + 1 for any b from 2 to top - 3 */
    TAG_NOT_IN_USE = 6,   /* no live block starts there: a double free or an inner pointer */
    TAG_WRONG_SIZE = 7,   /* the size given needs another number of words than the block has */
};

/* `block` is NULL unless `status` is TAG_OK. */
struct tag_result {
    void *block;
    enum tag_status status;
};

/* The walker's rules, in the order of testing. The four rules on blocks are tested block by block
 * from the lowest. Each comment ends with the word that is reported. */
enum tag_rule {
    TAG_SOUND = 0,
    TAG_BAD_LOWER_BOUNDARY = 1, /* a tag of word 0 or 1; 0 */
    TAG_BAD_UPPER_BOUNDARY = 2, /* the tag or the seal; top */
    TAG_BAD_SIZE = 3,           /* under 3 words, or past the upper boundary; the block */
    TAG_TAGS_DIFFER = 4,        /* the last tag is not the first; the block */
    TAG_BAD_SEAL = 5,           /* either seal of a live block; the block */
    TAG_FREE_BLOCKS_TOUCH = 6,  /* the upper of the two */
    TAG_BAD_LINK = 7,           /* the next is not free, or does not link back; the link's owner */
    TAG_LIST_DIFFERS = 8,       /* from the free blocks, in count or in sum of offsets; 0 */
    TAG_BAD_ANCHOR = 9,         /* the ring heap's anchor is not on the list; 0 */
    TAG_BAD_USED_COUNT = 10,    /* the control structure's count is not the walk's; 0 */
};

/* Totals are in bytes, tags included and boundaries not. They are 0 unless the heap is sound. */
struct tag_report {
    enum tag_rule broken;
    uint32_t word;
    size_t used;
    size_t free;
};

/* Sizes are in bytes, tags included and boundaries not. */
struct tag_statistics {
    size_t used;
    size_t free;
    size_t largest_free; /* the largest free block, or 0; it holds 16 bytes less */
    size_t peak;         /* the most ever used; a block that moves counts twice while it does */
    size_t refusals;     /* calls that gave TAG_NO_SPACE; stops at INT32_MAX */
};

/* An entry of the free list, in words. */
struct tag_span {
    int32_t block;
    int32_t size;
};

enum tag_direction {
    TAG_FORWARD = 0,
    TAG_BACKWARD = 1,
};

/* Hears of a misuse just before its status is returned. It may abort; it may not change the
 * heap. */
typedef void tag_misuse_handler(void *context, enum tag_status status, const void *pointer);

/* Callers may read these fields, and never write them. The numbers are signed because WP keeps
 * types apart: it sees at once that a store here is not a store to a cell. */
struct tag_heap {
    heap_cell *cells; /* word 0 */
    int32_t top;      /* the upper boundary's word */
    int32_t used;     /* words in live blocks */
    int32_t peak;     /* the highest value of `used` */
    int32_t refusals;
    tag_misuse_handler *on_misuse;
    void *misuse_context;
};

#ifdef __FRAMAC__
#include "tag_promises.h"
#endif

#endif
