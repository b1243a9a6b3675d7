/* Whether a script that has broken no rule has checked anything. Boards use this too. */
#ifndef HP_EFFECT_H
#define HP_EFFECT_H

#include "fuzz/script/program.h"

struct hp_work {
    uint64_t steps, skipped;
    bool was_declined;
};

struct hp_effect {
    const char *verdict; /* "passed", "idle" or "declined" */
    uint32_t line;
    const char *detail;
};

/* Call straight after the script has run. */
struct hp_effect hp_effect_of(const struct hp_program *program, struct hp_work work);

#endif
