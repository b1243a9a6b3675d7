/* The second part of a finding's C program: the bounds on the allocator's statistics. */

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
    REFUSED,
    REFUSED_RESIZE
};

static void after(enum event event, size_t bytes)
{
    struct hp_statistics now;
    memset(&now, 0xFF, sizeof now);
    if (event == STARTED)
        earlier = now;
    if (hp_adapter.statistics && !strstr(SWITCHED_OFF, ",statistics,")) {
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
    all_refusals += event >= REFUSED;
    sure_refusals += event >= REFUSED && bytes && bytes <= room;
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
    int loose = event == MAY_HAVE_OVERSHOT || event == REFUSED_RESIZE;
    if (now.free_bytes != HP_UNKNOWN)
        between("least_free", now.least_free, loose || earlier.least_free == HP_UNKNOWN ? 0 : least,
                least);
    size_t peak = earlier.peak_used + 1 > now.used_bytes ? earlier.peak_used : now.used_bytes;
    if (now.used_bytes != HP_UNKNOWN && earlier.peak_used != HP_UNKNOWN)
        between("peak_used", now.peak_used, peak, loose ? room : peak);
    if (event == REFUSED_RESIZE && earlier.used_bytes != HP_UNKNOWN)
        between("used_bytes", now.used_bytes, earlier.used_bytes, room);
    if (event == REFUSED || !live_count)
        as_before("used_bytes", now.used_bytes, live_count ? earlier.used_bytes : used_when_empty);
    used_when_empty = live_count ? used_when_empty : now.used_bytes;
    earlier = now;
    exhausted = 0;
#endif
}
