/* Our mutator as a library for afl-fuzz to load. */
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/harness/core/counters.h"
#include "fuzz/protocol.h"
#include "fuzz/script/random.h"
#include "fuzz/search/mutate.h"

struct mutator {
    struct hp_dialect dialect;
    const struct hp_lessons *lessons; /* which the target's process keeps up to date */
    uint64_t random;
    uint8_t out[HP_MAX_INPUT_BYTES];
};

void *afl_custom_init(void *afl, unsigned seed)
{
    static struct mutator mutator;
    (void)afl;
    const char *path = getenv(HP_ENV_DIALECT);
    FILE *file = path ? fopen(path, "rb") : NULL;
    if (!file || fread(&mutator.dialect, sizeof mutator.dialect, 1, file) != 1)
        hp_give_up("cannot read the file that " HP_ENV_DIALECT " names");
    fclose(file);
    static struct hp_counters none;
    mutator.lessons = &hp_shared_counters(&none)->lessons;
    mutator.random = seed;
    return &mutator;
}

size_t afl_custom_fuzz(void *state, uint8_t *data, size_t size, uint8_t **out, uint8_t *donor,
                       size_t donor_size, size_t room)
{
    struct mutator *mutator = state;
    hp_learn(&mutator->dialect, mutator->lessons);
    *out = mutator->out;
    return hp_mutate_bytes(&mutator->dialect, (struct hp_bytes){data, size},
                           (struct hp_bytes){donor, donor ? donor_size : 0}, mutator->out,
                           room < sizeof mutator->out ? room : sizeof mutator->out,
                           hp_random(&mutator->random));
}

void afl_custom_deinit(void *state)
{
    (void)state;
}
