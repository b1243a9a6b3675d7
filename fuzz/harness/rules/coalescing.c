/* HP_COALESCES: the emptied heap against a fresh one. That is measured last of all, so that the steps
 * are the first thing that the allocator sees. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/listing.h"
#include "fuzz/harness/core/search.h"
#include "fuzz/harness/core/setup.h"

static struct hp_room emptied;
static size_t listed_before_search;

static void lost_room(size_t fresh_bytes, const char *what, const char *seen)
{
    hp_now.call = "release";
    hp_violation(HP_RULE_COALESCING,
                 hp_text("%s of %zu bytes, as on the fresh heap", what, fresh_bytes), seen);
}

/* A search may mend what it is looking for. So if the list shows the heap in pieces, as it may in
 * one that puts off merging, the very first request is for all that the fresh heap gave. */
static void measure_emptied_heap(const struct hp_call *call)
{
    (void)call;
    const struct hp_listing *listing = hp_list_blocks();
    const struct hp_room *fresh = hp_fresh_room_beforehand();
    listed_before_search = listing ? listing->largest_free : SIZE_MAX;
    if (fresh && fresh->largest && listed_before_search < fresh->listed_largest &&
        !hp_arena.has_shrunk && !hp_probe(fresh->largest))
        lost_room(fresh->largest, "a largest request",
                  hp_text("a refusal with every block released, and no free block of more than %zu",
                          listed_before_search));
    emptied = hp_measure_room();
    hp_tell(HP_ON_STEP, NULL);
}

static void expect_statistic_as_fresh(const char *field, size_t value, size_t fresh)
{
    if (value == HP_UNKNOWN || fresh == HP_UNKNOWN || value == fresh ||
        !hp_checks(HP_RULE_STATISTICS))
        return;
    hp_blame_cause(field);
    hp_violation(
        HP_RULE_STATISTICS,
        hp_text("%s of %zu: the emptied heap serves what the fresh one does", field, fresh),
        hp_text("%zu", value));
}

/* Both are from the end of a search, by when a heap that puts off merging has done it. */
static void compare_with_fresh_heap(const struct hp_call *call)
{
    (void)call;
    bool has_grown = hp_arena.has_grown;
    if (hp_arena.has_shrunk)
        return;
    struct hp_room fresh = hp_fresh_room();
    hp_now.call = "release";
    hp_now.wants_fresh_room = listed_before_search < fresh.listed_largest;
    if (emptied.largest < fresh.largest || (emptied.largest > fresh.largest && !has_grown)) {
        lost_room(fresh.largest, "a largest request",
                  hp_text("%zu bytes, with every block released", emptied.largest));
    } else if (emptied.listed_free < fresh.listed_free && listed_before_search != SIZE_MAX) {
        lost_room(fresh.listed_free, "a listed free total",
                  hp_text("%zu bytes, with every block released", emptied.listed_free));
    } else if (!has_grown) {
        expect_statistic_as_fresh("free_bytes", emptied.statistics.free_bytes,
                                  fresh.statistics.free_bytes);
        expect_statistic_as_fresh("largest_free", emptied.statistics.largest_free,
                                  fresh.statistics.largest_free);
    }
}

static bool coalescing_applies(void)
{
    return hp_promises(HP_COALESCES) && hp_setup.memory != HP_IN_HOST;
}

const struct hp_rule_code hp_coalescing_rule = {
    .applies = coalescing_applies,
    .on = {[HP_ON_EMPTY] = measure_emptied_heap, [HP_ON_OVER] = compare_with_fresh_heap}};
