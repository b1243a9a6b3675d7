#include "bins_heap.h"

#include <stdbool.h>

#include "bins_scan.h"
#include "pointers.h"

#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__)
#define BINS_HOT static inline __attribute__((always_inline))
#else
#define BINS_HOT static inline
#endif
#define BINS_APART static __attribute__((noinline))


BINS_HOT size_t bin_for(size_t size)
{
    if (size < BINS_EXACT_SIZES)
        return size + 6;
    uint32_t shift = highest_bit((uint32_t)size) - 3;
    return 32 + 8 * shift + (uint32_t)size / (1U << shift);
}
static inline size_t words_needed(size_t bytes)
{
    if (bytes >= (size_t)(BINS_MAX_WORDS - 2) * 8)
        return BINS_MAX_WORDS;
    return bytes <= 4 ? 2 : (bytes + 11) / 8;
}
static inline size_t table_end(const struct bins_heap *heap) { return 2 * (size_t)(uint32_t)heap->first - 1; }
static inline void raise_bit(heap_cell *cells, size_t bin) { cells[bin / 32] |= 1U << bin % 32; }
static inline void lower_bit(heap_cell *cells, size_t bin) { cells[bin / 32] &= ~(1U << bin % 32); }

BINS_HOT size_t bin_from(const heap_cell *cells, size_t bin)
{
    size_t cell = bin / 32;
    uint32_t bits = cells[cell] >> bin % 32;
    while (bits == 0) {
        if (++cell == BINS_FIRST_BIN)
            return 0;
        bin = 32 * cell;
        bits = cells[cell];
    }
    return bin + lowest_bit(bits);
}
BINS_HOT void unlink_newest(heap_cell *cells, size_t bin, size_t block)
{
    uint32_t next = cells[2 * block];
    cells[bin] = next;
    if (next != 0)
        cells[2 * (size_t)next + 1] = (uint32_t)bin;
    else
        lower_bit(cells, bin);
}
BINS_HOT void unlink_free(const struct bins_heap *heap, heap_cell *cells, size_t block)
{
    uint32_t next = cells[2 * block], back = cells[2 * block + 1];
    cells[back] = next;
    if (next != 0)
        cells[2 * (size_t)next + 1] = back;
    else if (back / 2 < (uint32_t)heap->first)
        lower_bit(cells, back);
}
BINS_HOT void link_free(heap_cell *cells, size_t block, size_t end)
{
    size_t size = end - block, bin = bin_for(size);
    uint32_t next = cells[bin];
    cells[2 * block - 1] = (uint32_t)size;
    cells[2 * block] = next;
    cells[2 * block + 1] = (uint32_t)bin;
    cells[2 * end - 2] = (uint32_t)size;
    cells[bin] = (uint32_t)block;
    if (next != 0)
        cells[2 * (size_t)next + 1] = (uint32_t)(2 * block);
    else
        raise_bit(cells, bin);
}
BINS_HOT void seal(heap_cell *cells, size_t block, size_t size, uint32_t mark) { cells[2 * block - 1] = BINS_LIVE + 2 * (uint32_t)size + mark; }
BINS_HOT void count_used(struct bins_heap *heap, size_t size)
{
    heap->used += (int32_t)size;
    if (heap->used > heap->peak)
        heap->peak = heap->used;
}
BINS_HOT void settle(struct bins_heap *heap, heap_cell *cells, size_t block, size_t size, size_t end, uint32_t mark)
{
    if (end - block - size < BINS_MIN_BLOCK) {
        cells[2 * end - 1] -= 1;
        seal(cells, block, end - block, mark);
        count_used(heap, end - block);
    } else {
        seal(cells, block, size, mark);
        count_used(heap, size);
        link_free(cells, block + size, end);
    }
}
BINS_HOT size_t choose_bin(const struct bins_heap *heap, const heap_cell *cells, size_t size)
{
    if (size > (uint32_t)heap->top)
        return 0;
    size_t bin = bin_for(size), block = cells[bin];
    if (block != 0 && (size < BINS_EXACT_SIZES || cells[2 * block - 1] >= size))
        return bin;
    return bin_from(cells, bin + 1);
}
static void *refuse(struct bins_heap *heap)
{
    heap->refusals += heap->refusals < INT32_MAX;
    return NULL;
}
BINS_HOT void *take(struct bins_heap *heap, size_t bytes)
{
    heap_cell *cells = heap->cells;
    size_t size = words_needed(bytes), bin = choose_bin(heap, cells, size);
    if (bin == 0)
        return refuse(heap);
    size_t block = cells[bin], end = block + cells[2 * block - 1];
    unlink_newest(cells, bin, block);
    settle(heap, cells, block, size, end, 0);
    return pointer_to(cells, 2 * block);
}
BINS_HOT void give_back(struct bins_heap *heap, size_t block)
{
    heap_cell *cells = heap->cells;
    uint32_t header = cells[2 * block - 1];
    size_t size = (header - BINS_LIVE) / 2, end = block + size;
    heap->used -= (int32_t)size;
    uint32_t above = cells[2 * end - 1];
    if (above < BINS_LIVE) {
        unlink_free(heap, cells, end);
        end += above;
    } else
        cells[2 * end - 1] = above + 1;
    if (header % 2 != 0) {
        cells[2 * block - 1] = 0;
        block -= cells[2 * block - 2];
        unlink_free(heap, cells, block);
    }
    link_free(cells, block, end);
}
static void enter(const struct bins_heap *heap) { if (heap->hooks && heap->hooks->lock) heap->hooks->lock(heap->hooks->context); }
static void leave(const struct bins_heap *heap) { if (heap->hooks && heap->hooks->unlock) heap->hooks->unlock(heap->hooks->context); }
static inline size_t block_of(const struct bins_heap *heap, const void *p) { return (address_of(p) - address_of(heap->cells)) / 8; }

BINS_APART void *take_apart(struct bins_heap *heap, size_t bytes) { return take(heap, bytes); }
BINS_APART void give_back_apart(struct bins_heap *heap, size_t block) { give_back(heap, block); }
BINS_APART void *take_locked(struct bins_heap *heap, size_t bytes) { enter(heap); void *p = take_apart(heap, bytes); leave(heap); return p; }
BINS_APART void release_locked(struct bins_heap *heap, void *p) { enter(heap); if (p) give_back_apart(heap, block_of(heap, p)); leave(heap); }
void *bins_allocate(struct bins_heap *heap, size_t bytes) { return heap->hooks ? take_locked(heap, bytes) : take(heap, bytes); }
void bins_release(struct bins_heap *heap, void *p) { if (heap->hooks) release_locked(heap, p); else if (p) give_back(heap, block_of(heap, p)); }

enum bins_status bins_init(struct bins_heap *heap, void *arena, size_t bytes) { return bins_init_reaching(heap, arena, bytes, 0); }
enum bins_status bins_init_reaching(struct bins_heap *heap, void *arena, size_t bytes, size_t reach)
{
    size_t skip = (8 - address_of(arena) % 8) % 8;
    size_t top = arena == NULL || bytes < skip ? 0 : (bytes - skip) / 8;
    if (top >= BINS_MAX_WORDS)
        return BINS_OUT_OF_REACH;
    size_t most = reach / 8 < top ? top : reach / 8 < BINS_MAX_WORDS ? reach / 8 : BINS_MAX_WORDS - 1;
    size_t first = (bin_for(most) + 3) / 2;
    if (top < first + BINS_MIN_BLOCK)
        return BINS_TOO_SMALL;
    heap_cell *cells = cells_from(arena, skip);
    *heap = (struct bins_heap){cells, NULL, (int32_t)first, (int32_t)top, 0, 1, 0, 0};
    for (size_t cell = 0; cell < 2 * first - 1; cell++)
        cells[cell] = 0;
    cells[2 * top - 1] = BINS_FENCE + 3;
    link_free(cells, first, top);
    return BINS_OK;
}
void bins_set_hooks(struct bins_heap *heap, const struct bins_hooks *hooks) { heap->hooks = hooks; }
enum bins_status bins_add(struct bins_heap *heap, void *memory, size_t bytes)
{
    enter(heap);
    heap_cell *cells = heap->cells;
    size_t skip = (8 - address_of(memory) % 8) % 8, top = (size_t)heap->top;
    size_t words = memory == NULL || bytes < skip ? 0 : (bytes - skip) / 8;
    enum bins_status status = BINS_OK;
    size_t start = (address_of(memory) + skip - address_of(cells)) / 8;
    if (words < 3)
        status = BINS_TOO_SMALL;
    else if (address_of(memory) + skip < address_of(cells) + 8 * top)
        status = BINS_NOT_ABOVE;
    else if (start + words >= BINS_MAX_WORDS || bin_for(start + words) >= table_end(heap))
        status = BINS_OUT_OF_REACH;
    else {
        size_t end = start + words, block = start == top ? top : start + 1;
        uint32_t mark = cells[2 * top - 1] % 2;
        if (block != top) {
            cells[2 * top - 1] = BINS_FENCE + 2 * (uint32_t)(block - top) + mark;
            mark = 0;
        }
        seal(cells, block, end - block, mark);
        cells[2 * end - 1] = BINS_FENCE + 2;
        heap->top = (int32_t)end;
        heap->fenced += (int32_t)(block - top);
        heap->used += (int32_t)(end - block);
        give_back_apart(heap, block);
    }
    leave(heap);
    return status;
}
/* The size that a header gives, or 0 if it is not right for this place. */
static size_t size_in(uint32_t header, size_t block, size_t top)
{
    if (block == top)
        return header / 2 == BINS_FENCE / 2 + 1;
    size_t size = header < BINS_LIVE ? header : (header - (header < BINS_FENCE ? BINS_LIVE : BINS_FENCE)) / 2;
    return size >= BINS_MIN_BLOCK && size <= top - block ? size : 0;
}
static enum bins_status status_of(const struct bins_heap *heap, const void *p)
{
    const heap_cell *cells = heap->cells;
    size_t block = block_of(heap, p), top = (size_t)heap->top;
    if (p == NULL)
        return BINS_OK;
    if (address_of(p) < address_of(cells) || address_of(p) % 8 != 0 || block < (size_t)heap->first || block > top - 2)
        return BINS_WILD_POINTER;
    uint32_t header = cells[2 * block - 1];
    size_t size = size_in(header, block, top), end = block + size;
    if (header < BINS_LIVE || header >= BINS_FENCE || size == 0)
        return BINS_NOT_IN_USE;
    uint32_t above = cells[2 * end - 1];
    if (size_in(above, end, top) == 0 || (above < BINS_LIVE ? cells[2 * (end + above) - 2] != above : above % 2 != 0))
        return BINS_NOT_IN_USE;
    if (header % 2 == 0)
        return BINS_OK;
    size_t below = cells[2 * block - 2];
    return below >= 2 && below <= block - (size_t)heap->first && cells[2 * (block - below) - 1] == below ? BINS_OK : BINS_NOT_IN_USE;
}
static enum bins_status tell(const struct bins_heap *heap, enum bins_status status, const void *p)
{
    if (status != BINS_OK && heap->hooks && heap->hooks->on_misuse)
        heap->hooks->on_misuse(heap->hooks->context, status, p);
    return status;
}
enum bins_status bins_release_checked(struct bins_heap *heap, void *p)
{
    enter(heap);
    enum bins_status status = status_of(heap, p);
    if (p && status == BINS_OK)
        give_back_apart(heap, block_of(heap, p));
    leave(heap);
    return tell(heap, status, p);
}
static size_t live_size(const heap_cell *cells, size_t block) { return (cells[2 * block - 1] - BINS_LIVE) / 2; }
void *bins_allocate_zeroed(struct bins_heap *heap, size_t count, size_t size)
{
    enter(heap);
    void *p = take_apart(heap, size != 0 && count > SIZE_MAX / size ? SIZE_MAX : count * size);
    if (p) {
        size_t block = block_of(heap, p), end = block + live_size(heap->cells, block);
        for (size_t cell = 2 * block; cell < 2 * end - 1; cell++)
            heap->cells[cell] = 0;
    }
    leave(heap);
    return p;
}
static void *take_aligned(struct bins_heap *heap, size_t alignment, size_t bytes)
{
    if (alignment == 0 || (alignment & (alignment - 1)) != 0)
        return NULL;
    if (alignment <= 8)
        return take_apart(heap, bytes);
    heap_cell *cells = heap->cells;
    size_t step = alignment / 8, size = words_needed(bytes), bin = choose_bin(heap, cells, size + step + 1);
    if (bin == 0)
        return refuse(heap);
    size_t block = cells[bin], end = block + cells[2 * block - 1];
    size_t past = (address_of(cells) / 8 + block) % step, padding = past == 0 ? 0 : step - past < 2 ? 2 * step - past : step - past;
    unlink_newest(cells, bin, block);
    if (padding)
        link_free(cells, block, block + padding);
    settle(heap, cells, block + padding, size, end, padding != 0);
    return pointer_to(cells, 2 * (block + padding));
}
void *bins_allocate_aligned(struct bins_heap *heap, size_t alignment, size_t bytes)
{
    enter(heap);
    void *p = take_aligned(heap, alignment, bytes);
    leave(heap);
    return p;
}
static void *resize(struct bins_heap *heap, void *p, size_t bytes)
{
    heap_cell *cells = heap->cells;
    size_t block = block_of(heap, p), was = live_size(cells, block), size = words_needed(bytes), end = block + was;
    if (was >= size && was - size < 2)
        return p;
    uint32_t above = cells[2 * end - 1];
    size_t room = above < BINS_LIVE ? above : 0;
    if (was + room >= size) {
        if (room)
            unlink_free(heap, cells, end);
        else
            cells[2 * end - 1] += 1;
        heap->used -= (int32_t)was;
        settle(heap, cells, block, size, end + room, cells[2 * block - 1] % 2);
        return p;
    }
    void *q = take_apart(heap, bytes);
    if (q) {
        for (size_t i = 0; i < 2 * was - 1; i++)
            cells[2 * block_of(heap, q) + i] = cells[2 * block + i];
        give_back_apart(heap, block);
    }
    return q;
}
void *bins_resize(struct bins_heap *heap, void *p, size_t bytes)
{
    enter(heap);
    enum bins_status status = status_of(heap, p);
    void *q = !p ? take_apart(heap, bytes) : status == BINS_OK ? resize(heap, p, bytes) : NULL;
    leave(heap);
    tell(heap, status, p);
    return q;
}
size_t bins_usable_size(const struct bins_heap *heap, void *p)
{
    enter(heap);
    enum bins_status status = status_of(heap, p);
    size_t bytes = p && status == BINS_OK ? 8 * live_size(heap->cells, block_of(heap, p)) - 4 : 0;
    leave(heap);
    tell(heap, status, p);
    return bytes;
}
struct bins_statistics bins_statistics(const struct bins_heap *heap)
{
    enter(heap);
    const heap_cell *cells = heap->cells;
    size_t bin = table_end(heap) - 1, largest = 0;
    while (bin > BINS_FIRST_BIN && cells[bin] == 0)
        bin--;
    for (size_t block = cells[bin]; block; block = cells[2 * block])
        largest = cells[2 * block - 1] > largest ? cells[2 * block - 1] : largest;
    struct bins_statistics s = {8 * (size_t)heap->used, 8 * (size_t)(heap->top + 1 - heap->first - heap->used - heap->fenced), 8 * largest, 8 * (size_t)heap->peak, (size_t)heap->refusals};
    leave(heap);
    return s;
}
size_t bins_list(const struct bins_heap *heap, struct bins_span *spans, size_t capacity)
{
    enter(heap);
    size_t count = 0, top = (size_t)heap->top;
    for (size_t block = (size_t)heap->first; block < top; count++) {
        uint32_t header = heap->cells[2 * block - 1];
        size_t size = size_in(header, block, top);
        if (count < capacity)
            spans[count] = (struct bins_span){(int32_t)block, (int32_t)size, header < BINS_LIVE ? 0 : header < BINS_FENCE ? 1 : 2};
        block += size;
    }
    leave(heap);
    return count;
}
static struct bins_report broken(enum bins_rule rule, size_t place) { return (struct bins_report){rule, (uint32_t)place}; }
static struct bins_report walk(const struct bins_heap *heap)
{
    const heap_cell *cells = heap->cells;
    size_t top = (size_t)heap->top, first = (size_t)heap->first, used = 0, fenced = 0;
    uint64_t sum = 0;
    uint32_t mark = 0;
    for (size_t block = first; block <= top;) {
        uint32_t header = cells[2 * block - 1];
        size_t size = size_in(header, block, top);
        if (size == 0)
            return broken(BINS_BAD_HEADER, block);
        if (header >= BINS_LIVE) {
            if (header % 2 != mark)
                return broken(BINS_BAD_MARK, block);
            *(header < BINS_FENCE ? &used : &fenced) += size;
        } else if (mark)
            return broken(BINS_FREE_BLOCKS_TOUCH, block);
        else if (cells[2 * (block + size) - 2] != size)
            return broken(BINS_BAD_FOOTER, block);
        else
            sum += block;
        mark = header < BINS_LIVE;
        block += size;
    }
    for (size_t bin = 0; bin < BINS_BIN_LIMIT; bin++) {
        size_t block = bin >= BINS_FIRST_BIN && bin < table_end(heap) ? cells[bin] : 0;
        if ((cells[bin / 32] >> bin % 32 & 1) != (block != 0))
            return broken(BINS_BAD_BITMAP, bin);
        for (size_t back = bin; block != 0; back = 2 * block, block = cells[back]) {
            if (block < first || block > top - 2 || cells[2 * block + 1] != back || cells[2 * block - 1] >= BINS_MAX_WORDS || bin_for(cells[2 * block - 1]) != bin)
                return broken(BINS_BAD_LINK, bin);
            if (block > sum)
                return broken(BINS_LISTS_DIFFER, 0);
            sum -= block;
        }
    }
    if (sum != 0)
        return broken(BINS_LISTS_DIFFER, 0);
    return broken(used == (size_t)heap->used && fenced == (size_t)heap->fenced ? BINS_SOUND : BINS_BAD_COUNT, 0);
}
struct bins_report bins_check(const struct bins_heap *heap)
{
    enter(heap);
    struct bins_report report = walk(heap);
    leave(heap);
    return report;
}
