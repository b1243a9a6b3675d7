#include "fuzz/harness/core/search.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/listing.h"
#include "fuzz/harness/core/readings.h"
#include "fuzz/harness/core/setup.h"

void (*hp_witness)(enum hp_search_event event, size_t at, size_t bytes);

bool hp_probe(size_t bytes)
{
    bool can_release = hp_adapter.release && (hp_setup.dialect.order != HP_AS_A_QUEUE ||
                                              (!hp_live.count && !hp_mark_count));
    bool rewinds = !can_release && hp_adapter.mark;
    hp_tell_witness(HP_PROBED, 0, bytes);
    if (rewinds)
        hp_set_mark();
    struct hp_block *block = hp_obtain((struct hp_request){.size = bytes});
    if (block)
        hp_tell_witness(HP_RELEASED_PROBE, 0, bytes);
    if (rewinds) {
        hp_rewind_to(hp_mark_count - 1);
        hp_mark_count--;
    } else if (block && can_release) {
        hp_release(block);
    } else if (block) {
        hp_reset_heap();
    }
    return block;
}

size_t hp_largest(void)
{
    size_t served = 0;
    size_t most = hp_arena.total + hp_arena.reserve;
    if (most < hp_setup.measured.static_reach)
        most = hp_setup.measured.static_reach;
    if (most > hp_setup.dialect.size_max)
        most = (size_t)hp_setup.dialect.size_max;
    while (served < most) {
        size_t size = most - (most - served) / 2;
        if (hp_probe(size))
            served = size;
        else
            most = size - 1;
    }
    return served;
}

struct hp_room hp_measure_room(void)
{
    struct hp_room room = {.largest = hp_largest()};
    room.statistics = hp_readings.latest;
    const struct hp_listing *listing = hp_list_blocks();
    room.listed_free = listing ? listing->free_bytes : 0;
    room.listed_largest = listing ? listing->largest_free : 0;
    return room;
}
