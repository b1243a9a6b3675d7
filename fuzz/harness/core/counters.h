/* What a process has done. The command reads it from a shared file while the process runs, so it
 * outlives a crash, and it has the same layout on 32 and 64 bits. */
#ifndef HP_COUNTERS_H
#define HP_COUNTERS_H

#include "fuzz/protocol.h"
#include "fuzz/script/dialect.h"

struct hp_totals {
    uint64_t used;
    uint64_t free;
};

#ifndef HP_SITE_WORDS
#define HP_SITE_WORDS 2048
#endif

struct hp_counters {
    uint64_t inputs;
    uint64_t declined; /* inputs whose arena the allocator declined */
    uint64_t fruitful; /* inputs that were served something, and ran to their end */
    uint64_t steps;
    uint64_t served;
    uint64_t refused;
    uint64_t skipped;      /* steps that did not apply */
    uint64_t hurried;      /* steps after which the whole heap was not checked */
    uint64_t abandoned;    /* inputs that ran into a known finding, or a rule that is off */
    uint64_t ended_late;   /* of those, the ones that were served, and released it all */
    uint64_t locks;        /* times that one was taken */
    uint64_t statistics;   /* readings that held something to check */
    uint64_t unrepeatable; /* inputs that came to something else when they were run again */
    uint64_t backing_calls, backing_failures; /* of malloc and the like, by the allocator */
    uint64_t schedules; /* runs of overlapping calls, from an interruption to a quiet heap */
    struct hp_lessons lessons;
    uint64_t avoidances[32]; /* for each bit of lessons.avoided, the inputs run while it was set */
    uint64_t ended_by[HP_MOST_KNOWN]; /* for each known finding, the inputs that it ended */
    /* Summed over all steps, for targets with an exact model. */
    struct hp_totals walker;
    struct hp_totals model;
    uint64_t operations[HP_CODE_COUNT];
    uint64_t successes[HP_COMMON_END]; /* the times that each gave a block, or moved memory */
    /* Sets, not counts, with a bit for each place in the code that is a point of interruption. */
    struct {
        uint64_t passed[HP_SITE_WORDS], interrupted[HP_SITE_WORDS];
    } sites;
};

extern struct hp_counters *hp_counters;

/* Those in the file that the environment names, if it names one. From fuzz/harness/host/. */
struct hp_counters *hp_shared_counters(struct hp_counters *otherwise);

#endif
