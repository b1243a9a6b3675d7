#include "fuzz/engines/repeat.h"

#include <inttypes.h>

#include "fuzz/harness/core/setup.h"

/* The first half are the earliest inputs, which met the state as it was at load. */
#define SAMPLES 32U
#define INPUTS_FOR_EACH_REPEAT 128U
#define MOST_STEPS 1000U

static struct hp_sample samples[SAMPLES];
static uint64_t inputs, taken, repeats;

const struct hp_sample *hp_sample_due(void)
{
    inputs++;
    if (!taken || hp_setup.off_repeatability ||
        (inputs % INPUTS_FOR_EACH_REPEAT && inputs > INPUTS_FOR_EACH_REPEAT))
        return NULL;
    return &samples[repeats++ % (taken < SAMPLES ? taken : SAMPLES)];
}

void hp_sample_offer(const struct hp_program *program, uint64_t steps)
{
    static uint64_t next;
    if (inputs < next || !steps || steps > MOST_STEPS)
        return;
    struct hp_sample *sample =
        &samples[taken < SAMPLES ? taken : SAMPLES / 2 + taken % (SAMPLES / 2)];
    hp_program_copy(&sample->program, program);
    sample->digest = hp_now.story.digest;
    sample->served = hp_now.story.served;
    sample->serial = inputs;
    next = ++taken < SAMPLES ? 0 : inputs + 3 * INPUTS_FOR_EACH_REPEAT;
}

const char *hp_sample_difference(const struct hp_sample *sample)
{
    if (hp_now.story.digest == sample->digest)
        return NULL;
    const char *when = hp_text("when it was run again after %" PRIu64 " other inputs",
                               inputs - sample->serial - 1);
    if (hp_now.story.served == sample->served)
        return hp_text("an input got other blocks %s", when);
    return hp_text("an input had %" PRIu32 " of its requests served at first, and %" PRIu32 " %s",
                   sample->served, hp_now.story.served, when);
}
