/* AFL++'s entry point: persistent mode, with the input in shared memory. */
#include <unistd.h>

#include "fuzz/engines/campaign.h"

#define INPUTS_IN_ONE_PROCESS 1000000

/* AFL++'s macros expand to code that our warnings reject. */
#pragma clang diagnostic ignored "-Wconversion"
#pragma clang diagnostic ignored "-Wextra-semi"

__AFL_FUZZ_INIT();

int main(void)
{
    hp_campaign_start();
    __AFL_INIT();
    const uint8_t *input = __AFL_FUZZ_TESTCASE_BUF;
    while (__AFL_LOOP(INPUTS_IN_ONE_PROCESS))
        hp_campaign_run(input, __AFL_FUZZ_TESTCASE_LEN);
    return 0;
}
