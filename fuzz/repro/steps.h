/* The last part of a finding's C program before main: a function for each step. */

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
    timer = choose_timer();
    if (__sanitizer_set_death_callback)
        __sanitizer_set_death_callback(stop_debugger);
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
        after(block->live ? REFUSED_RESIZE : CHANGED, bytes);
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
