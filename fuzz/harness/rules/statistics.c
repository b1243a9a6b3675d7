/* HP_EXACT_STATISTICS: the statistics are read after every call, and held to what the calls imply.
 * Even without the promise, reading them must not crash. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/readings.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"

struct hp_readings hp_readings;

static const struct hp_statistics unknown_statistics = {
    HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN};

static struct history {
    size_t used_when_empty;
    size_t sure_refusals; /* of requests that every allocator would count */
    size_t all_refusals;
    bool exhausted; /* the latest call was refused although that much was free */
} history;

__attribute__((cold)) static void out_of_range(const char *field, size_t value, size_t least,
                                               size_t most, const char *why)
{
    hp_blame_cause(field);
    hp_violation(HP_RULE_STATISTICS,
                 hp_text("%s of %s%zu: %s", field,
                         least == most   ? ""
                         : value < least ? "at least "
                                         : "at most ",
                         value < least ? least : most, why),
                 hp_text("%zu", value));
}

static inline void expect_between(const char *field, size_t value, size_t least, size_t most,
                                  const char *why)
{
    if (value != HP_UNKNOWN && (value < least || value > most))
        out_of_range(field, value, least, most, why);
}

static void expect_as_before(const char *field, size_t value, size_t before, const char *why)
{
    if (before != HP_UNKNOWN)
        expect_between(field, value, before, before, why);
}

/* The bytes between the live blocks on either side of an offset; 0 if one holds it. */
static size_t gap_around(size_t offset)
{
    size_t low = 0, high = hp_arena.bytes;
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *block = hp_live.blocks[at];
        size_t start = (uintptr_t)block->address - (uintptr_t)hp_arena.start;
        size_t end = block->size && start <= offset ? start + block->size : 0;
        low = end > low ? end : low;
        high = block->size && start > offset && start < high ? start : high;
    }
    return low <= offset && low < high ? high - low : 0;
}

/* The widest stretch of the arena that holds no live block, or any that has `enough` bytes. */
static size_t widest_gap(size_t enough)
{
    /* The gap that was widest last time is seldom too narrow now, which spares the sorting. */
    static size_t middle_of_widest;
    size_t widest = gap_around(middle_of_widest);
    if (widest >= enough)
        return widest;
    struct hp_block **blocks = hp_blocks_in_place_order();
    for (size_t at = 0, low = 0; at <= hp_live.count; at++) {
        const struct hp_block *above = at < hp_live.count ? blocks[at] : NULL;
        if (above && !above->size)
            continue;
        size_t high = above ? (size_t)(above->address - hp_arena.start) : hp_arena.bytes;
        if (high - low > widest) {
            widest = high - low;
            middle_of_widest = low + widest / 2;
        }
        low = above ? high + above->size : high;
    }
    return widest;
}

static void check_against_blocks(const struct hp_statistics *now)
{
    size_t requested = 0;
    size_t with_bytes = 0;
    for (size_t at = 0; at < hp_live.count; at++) {
        requested += hp_live.blocks[at]->requested;
        with_bytes += hp_live.blocks[at]->requested != 0;
    }
    expect_between("used_bytes", now->used_bytes, requested, hp_capacity(),
                   "it covers the live blocks and fits in the heap");
    expect_between("free_bytes", now->free_bytes, 0, hp_capacity() - requested,
                   "the live blocks take the rest");
    expect_between("largest_free", now->largest_free, 0, now->free_bytes,
                   "that is all that is free");
    if (now->largest_free != HP_UNKNOWN && hp_setup.memory == HP_IN_ARENA && !hp_adapter.locate &&
        hp_arena.total == hp_arena.bytes)
        expect_between("largest_free", now->largest_free, 0, widest_gap(now->largest_free),
                       "no gap between the live blocks is wider");
    expect_between("peak_used", now->peak_used, requested, hp_capacity(),
                   "it covers the live blocks and fits in the heap");
    expect_between("live_blocks", now->live_blocks, with_bytes, hp_live.count, "so many are live");
    expect_between("refusals", now->refusals, history.sure_refusals, history.all_refusals,
                   "so many calls were refused");
}

static void check_marks(const struct hp_statistics *now, bool may_overshoot)
{
    const struct hp_statistics *before = &hp_readings.latest;
    if (now->free_bytes != HP_UNKNOWN) {
        size_t least = before->least_free < now->free_bytes ? before->least_free : now->free_bytes;
        bool exact = !may_overshoot && before->least_free != HP_UNKNOWN;
        expect_between("least_free", now->least_free, exact ? least : 0, least,
                       "the least free space seen");
    }
    if (now->used_bytes != HP_UNKNOWN) {
        bool known = before->peak_used != HP_UNKNOWN;
        size_t peak =
            known && before->peak_used > now->used_bytes ? before->peak_used : now->used_bytes;
        expect_between("peak_used", now->peak_used, peak,
                       known && !may_overshoot ? peak : hp_capacity(), "the most used space seen");
    }
}

static void check_when_empty(const struct hp_statistics *now)
{
    expect_as_before("used_bytes", now->used_bytes, history.used_when_empty,
                     "no block is live, as earlier");
    history.used_when_empty = now->used_bytes;
}

static void ask_for_statistics(struct hp_statistics *now)
{
    *now = unknown_statistics;
    hp_enter(NULL);
    hp_adapter.statistics(hp_now.heap, now);
    hp_leave();
}

static bool read_statistics(struct hp_statistics *now)
{
    if (!hp_adapter.statistics || hp_now.unobserved || hp_overlap.is_on)
        return false;
    if (hp_now.is_hurried) {
        hp_readings.latest = unknown_statistics;
        history.exhausted = false;
        return false;
    }
    ask_for_statistics(now);
    hp_readings.are_awake = hp_readings.are_awake || hp_live.count || now->free_bytes != 0;
    return hp_readings.are_awake && hp_checks(HP_RULE_STATISTICS);
}

/* `may_overshoot`: the call may have held more for a moment than it does now. */
static void check_reading(const struct hp_statistics *now, bool may_overshoot)
{
    hp_counters->statistics +=
        (now->used_bytes & now->free_bytes & now->live_blocks & now->refusals) != HP_UNKNOWN;
    check_against_blocks(now);
    check_marks(now, may_overshoot);
    if (!hp_live.count && !hp_mark_count)
        check_when_empty(now);
    hp_readings.latest = *now;
    history.exhausted = false;
}

static void read_after_change(bool may_overshoot)
{
    struct hp_statistics now;
    if (read_statistics(&now))
        check_reading(&now, may_overshoot);
}

static void forget_statistics(const struct hp_call *call)
{
    (void)call;
    history = (struct history){.used_when_empty = HP_UNKNOWN};
    hp_readings = (struct hp_readings){.latest = unknown_statistics};
}

static void read_first_statistics(const struct hp_call *call)
{
    (void)call;
    const struct hp_statistics *first = &hp_readings.latest;
    read_after_change(false);
    expect_as_before("least_free", first->least_free, first->free_bytes, "nothing is taken yet");
    expect_as_before("peak_used", first->peak_used, first->used_bytes, "nothing is taken yet");
}

static void read_after_serving(const struct hp_call *call)
{
    struct hp_statistics before = hp_readings.latest;
    bool was_exhausted = history.exhausted;
    /* An own operation is read once, when all of its blocks are in place. */
    if (call->way == HP_OTHERWISE || hp_overlap.is_on)
        return;
    read_after_change(call->way == HP_ALIGNED_TO || (call->way == HP_RESIZING && call->has_moved));
    if (call->way != HP_PLAINLY || !hp_checks(HP_RULE_STATISTICS) || hp_now.unobserved)
        return;
    /* A heap may put off merging until it would have to refuse, and it may grow. Neither explains
     * a block that comes straight after such a refusal, out of what was free. */
    size_t left = hp_readings.latest.free_bytes;
    if (was_exhausted && left <= before.free_bytes && before.free_bytes - left >= call->bytes)
        expect_between("largest_free", before.largest_free, call->bytes, HP_UNKNOWN,
                       "the next request got that much");
    /* Merging frees headers at the most, so it does not explain twice as much. */
    if (hp_arena.has_grown && hp_setup.memory == HP_IN_ARENA &&
        (uintptr_t)call->block->address >= (uintptr_t)hp_piece_end(0))
        expect_between("free_bytes", before.free_bytes, call->bytes / 2, HP_UNKNOWN,
                       "the next request got twice that from the added memory");
}

static void read_after_ending(const struct hp_call *call)
{
    (void)call;
    read_after_change(false);
}

static void read_after_refusal(const struct hp_call *call)
{
    struct hp_statistics now;
    history.all_refusals++;
    history.sure_refusals +=
        call->way != HP_OTHERWISE && call->bytes && call->bytes <= hp_capacity();
    if (call->way == HP_OTHERWISE || !read_statistics(&now))
        return;
    /* A resize may take in a free neighbour before it finds that even that is too little. */
    size_t before = hp_readings.latest.used_bytes;
    if (before != HP_UNKNOWN)
        expect_between("used_bytes", now.used_bytes, before,
                       call->way == HP_RESIZING ? HP_UNKNOWN : before,
                       "a refusal leaves the live blocks what they had");
    check_reading(&now, call->way == HP_RESIZING);
    history.exhausted = call->bytes && call->bytes <= now.free_bytes &&
                        now.free_bytes != HP_UNKNOWN && call->way == HP_PLAINLY &&
                        !hp_call_was_special();
}

/* A heap's own records may grow with its memory. */
static void forget_empty_heap(const struct hp_call *call)
{
    (void)call;
    history.used_when_empty = HP_UNKNOWN;
}

/* Whether a reset or new memory starts the marks and the count of refusals anew is the heap's affair. */
static void read_after_other_call(const struct hp_call *call)
{
    (void)call;
    hp_readings.latest = unknown_statistics;
    history.sure_refusals = 0;
    history.all_refusals++;
    read_after_change(true);
}

static void read_when_quiet(const struct hp_call *call)
{
    (void)call;
    read_after_change(true);
}

/* A correct heap may count a block a moment after it has served or released it. */
static void read_amid_calls(const struct hp_call *call)
{
    (void)call;
    struct hp_statistics now;
    if (!hp_now.unobserved)
        ask_for_statistics(&now);
}

static bool statistics_applies(void)
{
    return hp_promises(HP_EXACT_STATISTICS);
}

const struct hp_rule_code hp_statistics_rule = {.applies = statistics_applies,
                                                .always_listens = true,
                                                .on = {[HP_ON_START] = forget_statistics,
                                                       [HP_ON_OPENED] = read_first_statistics,
                                                       [HP_ON_SERVED] = read_after_serving,
                                                       [HP_ON_ENDED] = read_after_ending,
                                                       [HP_ON_REFUSAL] = read_after_refusal,
                                                       [HP_ON_MEMORY] = forget_empty_heap,
                                                       [HP_ON_RESHAPED] = read_after_other_call,
                                                       [HP_ON_STATISTICS] = read_amid_calls,
                                                       [HP_ON_QUIET] = read_when_quiet,
                                                       [HP_ON_CATCH_UP] = read_when_quiet}};
