/* The checks that go at the top of a finding's C program. The command leaves out this comment, and
 * each `#if USES_...` part that the finding does not need. */
#include <heapproof.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* AddressSanitizer's, in a build that has it. */
void __asan_poison_memory_region(const volatile void *, size_t) __attribute__((weak));
void __asan_unpoison_memory_region(const volatile void *, size_t) __attribute__((weak));

enum {
    MARGIN = 65536,
    GUARD = 64,
    TAPE = 4093,
    RANDOM_DIRT = 256
};

struct block {
    void *reference;
    unsigned char *address;
    size_t requested, size;
    int live, plain;
};

static struct block blocks[MOST_BLOCKS];
static size_t made;
static struct block *live[MOST_BLOCKS]; /* in order of age */
static size_t live_count;
static unsigned char *arena;
static size_t arena_bytes;
static unsigned char tape[TAPE];
static void *heap;
static int lock_depth, misuse_reported;
static size_t just_released;
static struct hp_statistics earlier;

static void expect(int holds, const char *rule, const char *format, ...)
{
    char listed[64];
    va_list arguments;
    if (holds || (snprintf(listed, sizeof listed, ",%s,", rule) && strstr(SWITCHED_OFF, listed)))
        return;
    va_start(arguments, format);
    fprintf(stderr, "FAILED %s: ", rule);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    _exit(1);
}

void hp_report_failure(const char *what)
{
    expect(0, "assertion", "%s", what);
}

void hp_report_misuse(void)
{
    misuse_reported = 1;
}

void hp_report_lock(void)
{
    expect(!lock_depth++ || !(hp_adapter.promises & HP_BALANCES_LOCKS) ||
               (hp_adapter.traits & HP_RECURSIVE_LOCK),
           "locks", "the lock was taken while held");
}

void hp_report_unlock(void)
{
    expect(lock_depth-- || !(hp_adapter.promises & HP_BALANCES_LOCKS), "locks",
           "the lock was given back while free");
}

static uint64_t next_random(uint64_t *state)
{
    uint64_t mixed = *state += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return mixed ^ mixed >> 31;
}

/* Hides, or shows, the guards and the live blocks. */
static void poison(int hide, const struct block *except)
{
    void (*set)(const volatile void *, size_t) =
        hide ? __asan_poison_memory_region : __asan_unpoison_memory_region;
    if (!set || strstr(SWITCHED_OFF, ",stray-access,"))
        return;
    set(arena - MARGIN, MARGIN);
    set(arena + arena_bytes, MARGIN);
    for (size_t at = 0; at < live_count && !hp_adapter.locate; at++)
        if (live[at] != except)
            set(live[at]->address, live[at]->size);
}

static unsigned char pattern(const struct block *block, size_t byte)
{
    return tape[((size_t)(block - blocks) % TAPE * 1531 + byte) % TAPE];
}

static void check_contents(const struct block *block, size_t bytes, const char *rule)
{
    for (size_t byte = 0; byte < bytes; byte++)
        expect(block->address[byte] == pattern(block, byte), rule,
               "byte %zu of a block of %zu has changed", byte, block->requested);
}

static void check_place(const struct block *block, size_t alignment)
{
    uintptr_t start = (uintptr_t)block->address;
    size_t offset = start - (uintptr_t)arena;
    if (!block->size)
        return;
    expect(!BLOCKS_IN_ARENA || (offset <= arena_bytes && block->size <= arena_bytes - offset),
           "bounds", "%zu bytes at offset %zd are not in the arena", block->size, offset);
    expect(start % alignment == 0, "alignment", "%p is not a multiple of %zu",
           (void *)block->address, alignment);
    for (size_t at = 0; at < live_count; at++) {
        uintptr_t other = (uintptr_t)live[at]->address;
        expect(live[at] == block || !live[at]->size || other >= start + block->size ||
                   start >= other + live[at]->size,
               "overlap", "%zu bytes at %p overlap %zu at %p", block->size, (void *)block->address,
               live[at]->size, (void *)live[at]->address);
    }
}

static void before_call(const struct block *subject)
{
    poison(1, subject);
    alarm(10);
}

static void after_call(const struct block *subject)
{
    poison(0, NULL);
    just_released = 0;
    expect(!lock_depth || !(hp_adapter.promises & HP_BALANCES_LOCKS), "locks",
           "the lock is still held");
    expect(!misuse_reported || !(hp_adapter.promises & HP_DETECTS_MISUSE), "misuse",
           "a legal call was reported");
    for (size_t at = 0; hp_adapter.locate && at < live_count; at++)
        if (live[at] != subject)
            live[at]->address = hp_adapter.locate(heap, live[at]->reference);
}

static void check_heap(void)
{
    for (size_t at = 0; at < GUARD; at++)
        expect((arena - GUARD)[at] == 0xC9 && arena[arena_bytes + at] == 0xC9, "guard",
               "memory outside the arena was written");
    for (size_t at = 0; at < live_count; at++) {
        if (hp_adapter.locate)
            check_place(live[at], hp_adapter.alignment);
        check_contents(live[at], live[at]->size, "contents");
    }
    if (!heap || !hp_adapter.check)
        return;
    before_call(NULL);
    const char *wrong = hp_adapter.check(heap);
    poison(0, NULL);
    expect(!wrong, "walker", "%s", wrong);
}

#if USES_STATISTICS
static size_t used_when_empty;
static int exhausted;
static size_t sure_refusals, all_refusals;

static void between(const char *field, size_t value, size_t least, size_t most)
{
    expect(value == HP_UNKNOWN || (least <= value && value <= most), "statistics",
           "%s is %zu, and should be from %zu to %zu", field, value, least, most);
}

static void as_before(const char *field, size_t value, size_t before)
{
    if (before != HP_UNKNOWN)
        between(field, value, before, before);
}

static size_t gap_from(const unsigned char *start)
{
    const unsigned char *end = arena + arena_bytes;
    for (size_t at = 0; at < live_count; at++)
        if (live[at]->size && live[at]->address >= start && live[at]->address < end)
            end = live[at]->address;
    return (size_t)(end - start);
}

static size_t widest_gap(void)
{
    size_t widest = gap_from(arena);
    for (size_t at = 0; at < live_count; at++)
        if (live[at]->size && gap_from(live[at]->address + live[at]->size) > widest)
            widest = gap_from(live[at]->address + live[at]->size);
    return widest;
}

#endif
enum event {
    STARTED,
    CHANGED,
    MAY_HAVE_OVERSHOT,
    REFUSED
};

static void after(enum event event, size_t bytes)
{
    struct hp_statistics now;
    memset(&now, 0xFF, sizeof now);
    if (event == STARTED)
        earlier = now;
    if (hp_adapter.statistics) {
        before_call(NULL);
        hp_adapter.statistics(heap, &now);
        poison(0, NULL);
    }
    (void)event, (void)bytes;
#if USES_STATISTICS
    if (event == STARTED)
        used_when_empty = HP_UNKNOWN;
    size_t room = BLOCKS_IN_ARENA ? arena_bytes : SIZE_MAX / 2;
    size_t requested = 0, with_bytes = 0;
    for (size_t at = 0; at < live_count; at++) {
        requested += live[at]->requested;
        with_bytes += live[at]->requested != 0;
    }
    all_refusals += event == REFUSED;
    sure_refusals += event == REFUSED && bytes && bytes <= room;
    if (!made && now.free_bytes == 0)
        return;
    between("used_bytes", now.used_bytes, requested, room);
    between("free_bytes", now.free_bytes, 0, room - requested);
    between("largest_free", now.largest_free, 0, now.free_bytes);
    if (BLOCKS_IN_ARENA && !hp_adapter.locate)
        between("largest_free", now.largest_free, 0, widest_gap());
    between("peak_used", now.peak_used, requested, room);
    if (event == STARTED) {
        as_before("least_free", now.least_free, now.free_bytes);
        as_before("peak_used", now.peak_used, now.used_bytes);
    }
    between("live_blocks", now.live_blocks, with_bytes, live_count);
    between("refusals", now.refusals, sure_refusals, all_refusals);
    size_t least = earlier.least_free < now.free_bytes ? earlier.least_free : now.free_bytes;
    int loose = event == MAY_HAVE_OVERSHOT;
    if (now.free_bytes != HP_UNKNOWN)
        between("least_free", now.least_free, loose || earlier.least_free == HP_UNKNOWN ? 0 : least,
                least);
    size_t peak = earlier.peak_used + 1 > now.used_bytes ? earlier.peak_used : now.used_bytes;
    if (now.used_bytes != HP_UNKNOWN && earlier.peak_used != HP_UNKNOWN)
        between("peak_used", now.peak_used, peak, loose ? room : peak);
    if (event == REFUSED || !live_count)
        as_before("used_bytes", now.used_bytes, live_count ? earlier.used_bytes : used_when_empty);
    used_when_empty = live_count ? used_when_empty : now.used_bytes;
    earlier = now;
    exhausted = 0;
#endif
}

static int is_finished;

/* Even exit(0) in the allocator is a fault. */
__attribute__((destructor)) static void at_exit(void)
{
    expect(is_finished, "exit", "the allocator ended the process");
}

static int finished(void)
{
    is_finished = 1;
    return 0;
}

static int start(size_t bytes, size_t offset, unsigned dirt)
{
    uint64_t random = 0;
    for (size_t at = 0; at < TAPE; at++)
        tape[at] = (unsigned char)(1 + next_random(&random) % 254);
    arena = mmap((char *)ARENA_BASE - MARGIN, offset + bytes + 2 * (size_t)MARGIN,
                 PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    arena += MARGIN + offset;
    arena_bytes = bytes;
    memset(arena, (int)dirt, bytes);
    random = 0;
    for (size_t at = 0; dirt == RANDOM_DIRT && at < bytes; at += 8)
        memcpy(arena + at, &(uint64_t){next_random(&random)}, 8);
    memset(arena - GUARD, 0xC9, GUARD);
    memset(arena + bytes, 0xC9, GUARD);
    before_call(NULL);
    heap = hp_adapter.init ? hp_adapter.init(arena, bytes) : arena;
    after_call(NULL);
    if (heap)
        after(STARTED, 0);
    check_heap();
    return heap != NULL;
}

/* Checks a block that is new or resized, of which `kept` bytes must have survived. */
static void place(struct block *block, void *reference, size_t bytes, size_t alignment, size_t kept)
{
    expect(bytes <= (BLOCKS_IN_ARENA ? arena_bytes : SIZE_MAX / 2), "impossible-request",
           "a request that cannot fit was served");
    *block = (struct block){reference, reference, bytes, bytes, 1, 0};
    if (hp_adapter.locate)
        block->address = hp_adapter.locate(heap, reference);
    check_place(block, alignment > hp_adapter.alignment ? alignment : hp_adapter.alignment);
    if (hp_adapter.usable_size && !strstr(SWITCHED_OFF, ",usable-size,")) {
        before_call(block);
        block->size = hp_adapter.usable_size(heap, reference);
        poison(0, NULL);
        expect(block->size >= bytes, "usable-size", "%zu of %zu bytes", block->size, bytes);
        check_place(block, 1);
    }
    check_contents(block, kept < bytes ? kept : bytes, "resize-contents");
}

static struct block *take(void *reference, size_t bytes, size_t alignment)
{
    after_call(NULL);
    if (!reference) {
        after(REFUSED, bytes);
        return NULL;
    }
    if (made == MOST_BLOCKS)
        _exit(2);
    place(&blocks[made], reference, bytes, alignment, 0);
    live[live_count++] = &blocks[made++];
    after(alignment ? MAY_HAVE_OVERSHOT : CHANGED, bytes);
    return &blocks[made - 1];
}

static struct block *written(struct block *block)
{
    for (size_t byte = 0; block && byte < block->size; byte++)
        block->address[byte] = pattern(block, byte);
    return block;
}

#if USES_GAPS
static void check_gap_after(uintptr_t start, size_t bytes, size_t overhead)
{
    uintptr_t end = (uintptr_t)arena + arena_bytes;
    int is_last = 1;
    for (size_t at = 0; at < live_count; at++) {
        uintptr_t address = (uintptr_t)live[at]->address;
        if (address + live[at]->size > start && (is_last || address < end)) {
            end = address > start ? address : start;
            is_last = 0;
        }
    }
    overhead = hp_adapter.gap_overhead + (is_last ? hp_adapter.heap_overhead : overhead);
    expect((is_last && !BLOCKS_IN_ARENA) || end - start < overhead ||
               end - start - overhead < bytes,
           "gaps", "%zu bytes were refused with a gap of %zu", bytes, (size_t)(end - start));
}

#endif
static struct block *request(size_t bytes)
{
    int must_serve = bytes && bytes == just_released && (hp_adapter.promises & HP_REUSES_FREED);
#if USES_STATISTICS
    struct hp_statistics before = earlier;
    int was_exhausted = exhausted;
#endif
    before_call(NULL);
    struct block *block = take(hp_adapter.allocate ? hp_adapter.allocate(heap, bytes)
                                                   : hp_adapter.allocate_zeroed(heap, 1, bytes),
                               bytes, 0);
    expect(block || !must_serve, "reuse", "%zu bytes, just released, were refused", bytes);
#if USES_STATISTICS
    if (block && was_exhausted && earlier.free_bytes + bytes <= before.free_bytes)
        between("largest_free", before.largest_free, bytes, HP_UNKNOWN);
    exhausted = !block && bytes && bytes <= earlier.free_bytes && earlier.free_bytes != HP_UNKNOWN;
#endif
#if USES_GAPS
    if (!block && bytes && BLOCKS_IN_ARENA)
        check_gap_after((uintptr_t)arena, bytes, hp_adapter.heap_overhead);
    for (size_t at = 0; !block && bytes && at < live_count; at++)
        if (live[at]->size)
            check_gap_after((uintptr_t)live[at]->address + live[at]->size, bytes, 0);
#endif
    if (block)
        block->plain = 1;
    return block;
}

#if USES_MISUSE
static void free_wrongly(uintptr_t address)
{
    for (size_t at = 0; at < live_count; at++)
        if ((uintptr_t)live[at]->reference == address)
            return;
    if (!address)
        return;
    hp_adapter.release(heap, (void *)address);
    expect(misuse_reported, "misuse", "an illegal release was not reported");
    misuse_reported = 0;
    after_call(NULL);
    after(REFUSED, 0);
}

#endif
static void retire(struct block *block)
{
    size_t kept = 0;
    for (size_t at = 0; at < live_count; at++)
        if (live[at] != block)
            live[kept++] = live[at];
    live_count = kept;
    block->live = 0;
}

static void release(struct block *block)
{
#if USES_MISUSE
    if (block && !block->live)
        free_wrongly((uintptr_t)block->reference);
#endif
    if (!block || !block->live)
        return;
    before_call(block);
    hp_adapter.release(heap, block->reference);
    retire(block);
    after_call(NULL);
    just_released = block->plain ? block->requested : 0;
    after(CHANGED, 0);
}

__attribute__((unused)) static struct block *alloc(size_t bytes)
{
    return written(request(bytes));
}

#if USES_RESIZE
static struct block *resize(struct block *block, size_t bytes)
{
    if (!block || !block->live ||
        (!bytes && !(hp_adapter.traits & (HP_RESIZE_ZERO_RELEASES | HP_RESIZE_ZERO_KEEPS))) ||
        (bytes > block->requested && (hp_adapter.traits & HP_RESIZE_SHRINKS_ONLY)))
        return block;
    const unsigned char *was_at = block->address;
    before_call(block);
    void *reference = hp_adapter.resize(heap, block->reference, bytes);
    if (!reference && !bytes && (hp_adapter.traits & HP_RESIZE_ZERO_RELEASES))
        retire(block);
    after_call(reference ? block : NULL);
    if (!reference) {
        after(block->live ? REFUSED : CHANGED, bytes);
        return block;
    }
    place(block, reference, bytes, 0, block->size);
    after(block->address == was_at ? CHANGED : MAY_HAVE_OVERSHOT, bytes);
    return written(block);
}

#endif
#if USES_ZEROED
static struct block *zeroed(size_t count, size_t size)
{
    size_t bytes = size && count > SIZE_MAX / size ? SIZE_MAX : count * size;
    before_call(NULL);
    struct block *block = take(hp_adapter.allocate_zeroed(heap, count, size), bytes, 0);
    for (size_t byte = 0; block && byte < bytes; byte++)
        expect(!block->address[byte], "zero-fill", "byte %zu is not zero", byte);
    return written(block);
}

#endif
#if USES_ALIGNED
static struct block *aligned(size_t alignment, size_t bytes)
{
    before_call(NULL);
    return written(take(hp_adapter.allocate_aligned(heap, alignment, bytes), bytes, alignment));
}

#endif
#if USES_LARGEST
/* The largest request that is served now, by bisection. */
static size_t largest(void)
{
    size_t served = 0;
    for (size_t most = LARGEST_PROBE; served < most;) {
        size_t size = most - (most - served) / 2;
        struct block *block = request(size);
        release(block);
        served = block ? size : served;
        most = block ? most : size - 1;
    }
    return served;
}

#endif
#if USES_MINUS
static size_t minus(size_t size, uint64_t less)
{
    return less < size ? size - (size_t)less : 0;
}

#endif
#if USES_FILL
/* One more block of a fill; false when the fill is over. */
static int filled(size_t bytes)
{
    static size_t count, total;
    int goes_on = count < 4096 && (!(hp_adapter.traits & HP_HOST_MEMORY) || total < arena_bytes) &&
                  bytes && alloc(bytes);
    count = goes_on ? count + 1 : 0;
    total = goes_on ? total + bytes : 0;
    return goes_on;
}

#endif
/* Releases every n-th live block, the youngest first. */
static void thin(size_t n)
{
    for (size_t at = live_count; n && at-- > 0;) {
        if (at % n)
            continue;
        check_contents(live[at], live[at]->size, "contents");
        release(live[at]);
    }
}

#if USES_CHURN
static void churn(size_t count, size_t most)
{
    struct block *slots[16] = {0};
    unsigned held = 0;
    for (uint64_t random = most; count; count--) {
        uint64_t draw = next_random(&random);
        held ^= 1U << draw % 16;
        if (held >> draw % 16 & 1)
            slots[draw % 16] = alloc(1 + (size_t)(draw / 16 % (most ? most : 1)));
        else
            release(slots[draw % 16]);
        check_heap();
    }
}

#endif
#if USES_COALESCING
static struct room {
    size_t largest;
    struct hp_statistics statistics;
} fresh;

/* In a process of its own, since a global heap may have no reset. */
static void measure_fresh_heap(size_t bytes, size_t offset, unsigned dirt)
{
    int ends[2];
    if (pipe(ends) == 0 && fork() == 0) {
        fresh.largest = start(bytes, offset, dirt) ? largest() : 0;
        fresh.statistics = earlier;
        _exit(write(ends[1], &fresh, sizeof fresh) < 0);
    }
    close(ends[1]);
    expect(read(ends[0], &fresh, sizeof fresh) > 0, "coalescing", "the fresh heap failed");
}

#endif
static void finish(void)
{
    thin(1);
    check_heap();
#if USES_COALESCING
    size_t capacity = largest();
    check_heap();
    expect(capacity == fresh.largest, "coalescing", "%zu bytes can be had, and %zu at first",
           capacity, fresh.largest);
    expect(earlier.free_bytes == fresh.statistics.free_bytes &&
               earlier.largest_free == fresh.statistics.largest_free,
           "statistics", "what is free differs from what the fresh heap had");
#endif
    before_call(NULL);
    if (hp_adapter.destroy)
        hp_adapter.destroy(heap);
    after_call(NULL);
}
