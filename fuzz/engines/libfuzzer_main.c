/* libFuzzer's entry points. */
#include "fuzz/engines/campaign.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/search/mutate.h"

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    hp_campaign_start();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* libFuzzer gives up if no first input has coverage, as when all run into a known finding. */
    static volatile _Alignas(64) uint8_t has_run[64]
        __attribute__((used, section("__libfuzzer_extra_counters")));
    has_run[0] = 1;
    hp_campaign_run(data, size);
    hp_learn(&hp_setup.dialect, &hp_counters->lessons);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    return hp_mutate_bytes(&hp_setup.dialect, (struct hp_bytes){data, size}, (struct hp_bytes){0},
                           data, room, seed);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *donor,
                                 size_t donor_size, uint8_t *out, size_t room, unsigned seed)
{
    return hp_mutate_bytes(&hp_setup.dialect, (struct hp_bytes){data, size},
                           (struct hp_bytes){donor, donor_size}, out, room, seed);
}
