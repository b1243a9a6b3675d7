#include "fuzz/runner/footprints.h"

#include <string.h>

#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/host/isolate.h"

#define KINDS_OF_CALL 16

static struct hp_footprints *kinds, *latest;

static struct {
    size_t count;
    uintptr_t sites[HP_LAST_FOOTPRINTS];
} * last;

static struct {
    size_t step;
    struct hp_edges lead, all;
} * taken;

void hp_edges_of(const struct hp_program *program, size_t step, struct hp_edges *lead,
                 struct hp_edges *all)
{
    if (!taken)
        taken = hp_shared_memory(sizeof *taken);
    memset(taken, 0, sizeof *taken);
    taken->step = step;
    hp_run_isolated(program, HP_QUIETLY);
    *lead = taken->lead;
    *all = taken->all;
}

bool hp_edges_within(const struct hp_edges *some, const struct hp_edges *all)
{
    for (size_t at = 0; at < sizeof some->bits / sizeof *some->bits; at++)
        if (some->bits[at] & ~all->bits[at])
            return false;
    return true;
}

static void add_edge(struct hp_edges *edges, uintptr_t site)
{
    edges->bits[site / 4 / 64 % (sizeof edges->bits / sizeof *edges->bits)] |= UINT64_C(1)
                                                                               << site / 4 % 64;
}

void hp_footprints_start(void)
{
    kinds = hp_shared_memory(KINDS_OF_CALL * sizeof *kinds);
    last = hp_shared_memory(sizeof *last);
}

uintptr_t hp_footprint_before(size_t count)
{
    return last->sites[(last->count - 1 - count) % HP_LAST_FOOTPRINTS];
}

static struct hp_footprints *slot_for(const char *call)
{
    struct hp_footprints *slot = kinds;
    while (slot < kinds + KINDS_OF_CALL - 1 && slot->call && strcmp(slot->call, call) != 0)
        slot++;
    return slot;
}

const struct hp_footprints *hp_footprints_of(const char *call)
{
    const struct hp_footprints *slot = slot_for(call);
    return slot->call && strcmp(slot->call, call) == 0 ? slot : NULL;
}

void __sanitizer_cov_trace_pc(void)
{
    if (!kinds || !hp_now.depth)
        return;
    uintptr_t site = (uintptr_t)__builtin_return_address(0) - 1;
    last->sites[last->count++ % HP_LAST_FOOTPRINTS] = site;
    if (hp_now.is_aside)
        return;
    if (taken)
        add_edge(&taken->all, site);
    if (taken && hp_now.step && hp_now.step < taken->step)
        add_edge(&taken->lead, site);
    if (!latest || latest->serial != hp_now.calls) {
        latest = slot_for(hp_now.call);
        latest->call = hp_now.call;
        latest->serial = hp_now.calls;
        latest->count = 0;
    }
    if (latest->count < HP_MOST_FOOTPRINTS)
        latest->sites[latest->count++] = site;
}
