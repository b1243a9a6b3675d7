#include "fuzz/harness/statistics.h"

#include <heapproof.h>

#include "fuzz/harness/blocks.h"
#include "fuzz/harness/counters.h"
#include "fuzz/harness/finding.h"
#include "fuzz/harness/placement.h"
#include "fuzz/harness/setup.h"

static const struct hp_statistics unknown = {HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN,
                                             HP_UNKNOWN, HP_UNKNOWN, HP_UNKNOWN};

static struct history {
    struct hp_statistics latest;
    size_t used_when_empty;
    size_t sure_refusals; /* of requests that every allocator would count */
    size_t all_refusals;
    bool awake;
    bool exhausted; /* the latest call was refused although that much was free */
} history;

static void expect_between(const char *field, size_t value, size_t least, size_t most,
                           const char *why)
{
    if (value == HP_UNKNOWN || (least <= value && value <= most))
        return;
    hp_blame_cause(field);
    hp_violation(HP_RULE_STATISTICS,
                 hp_text("%s of %s%zu: %s", field,
                         least == most   ? ""
                         : value < least ? "at least "
                                         : "at most ",
                         value < least ? least : most, why),
                 hp_text("%zu", value));
}

static void expect_as_before(const char *field, size_t value, size_t before, const char *why)
{
    if (before != HP_UNKNOWN)
        expect_between(field, value, before, before, why);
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
    if (now->largest_free != HP_UNKNOWN && hp_setup.memory == HP_IN_ARENA && !hp_adapter.locate)
        expect_between("largest_free", now->largest_free, 0, hp_widest_gap(now->largest_free),
                       "no gap between the live blocks is wider");
    expect_between("peak_used", now->peak_used, requested, hp_capacity(),
                   "it covers the live blocks and fits in the heap");
    expect_between("live_blocks", now->live_blocks, with_bytes, hp_live.count, "so many are live");
    expect_between("refusals", now->refusals, history.sure_refusals, history.all_refusals,
                   "so many calls were refused");
}

static void check_marks(const struct hp_statistics *now, bool may_overshoot)
{
    const struct hp_statistics *before = &history.latest;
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

/* Even without the promise, reading them must not crash. */
static bool read_statistics(struct hp_statistics *now)
{
    if (!hp_adapter.statistics || hp_setup.off[HP_RULE_STATISTICS] || hp_now.unobserved)
        return false;
    *now = unknown;
    hp_enter(NULL);
    hp_adapter.statistics(hp_now.heap, now);
    hp_leave();
    /* A heap that sets itself up on first use has nothing free until then. */
    history.awake = history.awake || hp_live.count || now->free_bytes != 0;
    return history.awake && hp_checks(HP_RULE_STATISTICS);
}

static void check(const struct hp_statistics *now, bool may_overshoot)
{
    hp_counters->statistics +=
        (now->used_bytes & now->free_bytes & now->live_blocks & now->refusals) != HP_UNKNOWN;
    check_against_blocks(now);
    check_marks(now, may_overshoot);
    if (!hp_live.count)
        check_when_empty(now);
    history.latest = *now;
    history.exhausted = false;
}

void hp_statistics_start(void)
{
    history = (struct history){.latest = unknown, .used_when_empty = HP_UNKNOWN};
    hp_statistics_after_change(false);
    const struct hp_statistics *first = &history.latest;
    expect_as_before("least_free", first->least_free, first->free_bytes, "nothing is taken yet");
    expect_as_before("peak_used", first->peak_used, first->used_bytes, "nothing is taken yet");
}

void hp_statistics_after_serving(size_t bytes)
{
    struct hp_statistics before = history.latest;
    bool was_exhausted = history.exhausted;
    hp_statistics_after_change(false);
    /* A heap may put off merging until it would have to refuse, and it may grow. Neither explains
     * a block that comes straight after such a refusal, out of what was free. */
    size_t left = history.latest.free_bytes;
    if (was_exhausted && left <= before.free_bytes && before.free_bytes - left >= bytes)
        expect_between("largest_free", before.largest_free, bytes, HP_UNKNOWN,
                       "the next request got that much");
}

void hp_statistics_after_change(bool may_overshoot)
{
    struct hp_statistics now;
    if (read_statistics(&now))
        check(&now, may_overshoot);
}

void hp_statistics_after_refusal(size_t bytes, enum hp_refusal refusal)
{
    struct hp_statistics now;
    history.all_refusals++;
    history.sure_refusals += bytes && bytes <= hp_capacity();
    if (!read_statistics(&now))
        return;
    /* A resize may take in a free neighbour before it finds that even that is too little. */
    size_t before = history.latest.used_bytes;
    if (before != HP_UNKNOWN)
        expect_between("used_bytes", now.used_bytes, before,
                       refusal == HP_OF_RESIZE ? HP_UNKNOWN : before,
                       "a refusal leaves the live blocks what they had");
    check(&now, refusal == HP_OF_RESIZE);
    history.exhausted = bytes && bytes <= now.free_bytes && now.free_bytes != HP_UNKNOWN &&
                        refusal == HP_OF_PLAIN_REQUEST;
}

struct hp_statistics hp_statistics_latest(void)
{
    return history.latest;
}

void hp_statistics_compare(struct hp_statistics emptied, struct hp_statistics fresh)
{
    const char *why = "the emptied heap serves what the fresh one does";
    expect_as_before("free_bytes", emptied.free_bytes, fresh.free_bytes, why);
    expect_as_before("largest_free", emptied.largest_free, fresh.largest_free, why);
}
