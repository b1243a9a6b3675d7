/* Runs some inputs again later. If one then comes to something else, the allocator has state that
 * is not restored, and a pass would say little about what was tried. */
#ifndef HP_REPEAT_H
#define HP_REPEAT_H

#include "fuzz/harness/core/finding.h"

struct hp_sample {
    struct hp_program program;
    uint64_t digest;
    uint32_t served;
    uint64_t serial; /* among the inputs of this process */
};

/* Call before each input. Returns an earlier one, if it is time to run that again. */
const struct hp_sample *hp_sample_due(void);
/* Call after an input that had no finding. */
void hp_sample_offer(const struct hp_program *program, uint64_t steps);
/* Call after the sample has been run again. Says how it differed, or NULL. */
const char *hp_sample_difference(const struct hp_sample *sample);

#endif
