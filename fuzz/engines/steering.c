#include "fuzz/engines/steering.h"

#include <time.h>

#include "fuzz/engines/known.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/script/classes.h"

#define SHARE 0.06
#define BITS 32
/* Little is left to try without the other operations. */
#define DISPENSABLE                                                                                \
    (HP_OPERATION_BIT(HP_RESIZE) | HP_OPERATION_BIT(HP_ZEROED) | HP_OPERATION_BIT(HP_ALIGNED))

static double began, spent, wasted[BITS];

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void hp_steering_begin(void)
{
    if (hp_known_count)
        began = now();
}

/* What both this input and the shrunk one of its finding have. */
static uint32_t culprits_of(const struct hp_finding *finding)
{
    const struct hp_known *known = hp_known_like(finding);
    if (!known)
        return 0;
    hp_counters->ended_by[known - hp_known]++;
    uint32_t rarest = hp_rarest_class(known->finding.classes & finding->classes);
    return rarest ? rarest : known->operations & DISPENSABLE;
}

void hp_steering_end(const struct hp_finding *finding)
{
    if (!hp_known_count)
        return;
    double seconds = now() - began;
    uint32_t culprits = finding ? culprits_of(finding) : 0;
    uint32_t avoided = 0;
    spent += seconds;
    for (unsigned bit = 0; bit < BITS; bit++) {
        wasted[bit] += culprits >> bit & 1 ? seconds : 0;
        bool avoids = wasted[bit] > SHARE * spent;
        hp_counters->avoidances[bit] += avoids;
        avoided |= (uint32_t)avoids << bit;
    }
    hp_counters->lessons.avoided = avoided;
}
