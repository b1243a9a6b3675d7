/* HP_EXACT_STATISTICS with `walk`. Heaps count headers and rounding in different ways, so a total is
 * held to each way of counting until a reading rules that way out. It is wrong once none is left. */
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/listing.h"
#include "fuzz/harness/core/readings.h"
#include "fuzz/harness/core/setup.h"

#define WIDEST_HEADER 256

enum basis {
    BY_FREE_BLOCKS,
    BY_USED_BLOCKS,
    BY_REQUESTS,
    BY_ROUNDED_REQUESTS,
    BASIS_COUNT
};

/* What is free is the bytes, and a header for each of the blocks, and a constant. */
struct tally {
    int64_t bytes, blocks;
};

static struct total {
    bool is_begun;
    struct way_to_count {
        bool is_ruled_out, has_header;
        int64_t header;
        int64_t value; /* at the latest reading, as the tally is */
        struct tally tally;
    } ways[BASIS_COUNT];
} free_total, used_total, largest_total;

static void forget_totals(const struct hp_call *call)
{
    (void)call;
    free_total = used_total = largest_total = (struct total){0};
}

static bool still_counts(struct way_to_count *way, int64_t value, struct tally tally)
{
    int64_t unexplained = value - way->value - (tally.bytes - way->tally.bytes);
    int64_t more_blocks = tally.blocks - way->tally.blocks;
    if (more_blocks && !way->has_header) {
        way->header = unexplained / more_blocks;
        way->has_header = true;
    }
    return way->header >= 0 && way->header <= WIDEST_HEADER &&
           unexplained == way->header * more_blocks;
}

/* `sign` is -1 for a total of what is used. */
static void follow_total(struct total *total, const char *field, size_t reading, int sign,
                         const struct tally *tallies, size_t count)
{
    if (reading == HP_UNKNOWN || reading > HP_MAX_RANGE)
        return;
    int64_t value = sign * (int64_t)reading, change = sign * (value - total->ways[0].value);
    int64_t listed_change = tallies[0].bytes - total->ways[0].tally.bytes;
    bool is_explained = false;
    for (size_t at = 0; at < count; at++) {
        struct way_to_count *way = &total->ways[at];
        way->is_ruled_out =
            way->is_ruled_out || (total->is_begun && !still_counts(way, value, tallies[at]));
        way->value = value;
        way->tally = tallies[at];
        is_explained = is_explained || !way->is_ruled_out;
    }
    total->is_begun = true;
    if (is_explained)
        return;
    *total = (struct total){0};
    hp_blame_cause(field);
    hp_violation(HP_RULE_LISTED_TOTALS,
                 hp_text("%s to follow the list, with or without headers; there %s changed by %lld",
                         field, count == 1 ? "it" : "the free bytes", (long long)listed_change),
                 hp_text("%zu, a change of %lld", reading, (long long)change));
}

static void check_listed_totals(const struct hp_call *call)
{
    (void)call;
    const struct hp_listing *listing = hp_list_blocks();
    const struct hp_statistics *now = &hp_readings.latest;
    if (!listing || !listing->count || listing->unlisted || !hp_readings.are_awake)
        return;
    int64_t live = (int64_t)hp_live.count;
    struct tally tallies[BASIS_COUNT] = {
        [BY_FREE_BLOCKS] = {(int64_t)listing->free_bytes, (int64_t)listing->free_count},
        [BY_USED_BLOCKS] = {-(int64_t)listing->live_bytes, -(int64_t)listing->live_count},
        [BY_REQUESTS] = {0, -live},
        [BY_ROUNDED_REQUESTS] = {0, -live}};
    for (size_t at = 0; at < hp_live.count; at++) {
        size_t requested = hp_live.blocks[at]->requested;
        tallies[BY_REQUESTS].bytes -= (int64_t)requested;
        tallies[BY_ROUNDED_REQUESTS].bytes -=
            (int64_t)(requested + -requested % hp_adapter.alignment);
    }
    struct tally largest = {(int64_t)listing->largest_free, 0};
    follow_total(&free_total, "free_bytes", now->free_bytes, 1, tallies, BASIS_COUNT);
    follow_total(&used_total, "used_bytes", now->used_bytes, -1, tallies, BASIS_COUNT);
    if (listing->largest_free)
        follow_total(&largest_total, "largest_free", now->largest_free, 1, &largest, 1);
}

static bool listed_totals_applies(void)
{
    return hp_adapter.walk && hp_promises(HP_EXACT_STATISTICS) &&
           !hp_setup.off[HP_RULE_STATISTICS] && !hp_setup.off[HP_RULE_LISTING];
}

const struct hp_rule_code hp_listed_totals_rule = {.applies = listed_totals_applies,
                                                   .on = {[HP_ON_START] = forget_totals,
                                                          [HP_ON_MEMORY] = forget_totals,
                                                          [HP_ON_STEP] = check_listed_totals}};
