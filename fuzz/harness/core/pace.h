/* A check of the whole heap after every step makes a long script quadratic. So a replay may hurry:
 * a plain request or release then checks only its own block, and the rest is caught up with later. */
#ifndef HP_PACE_H
#define HP_PACE_H

#include "fuzz/script/program.h"

#define HP_FEWEST_BLOCKS_TO_HURRY 1024

struct hp_pace {
    bool may_hurry;
    /* From the one step to the other, no more than `gap` steps in a row are hurried. */
    size_t from, to, gap;
};

extern struct hp_pace hp_pace;

/* Sets hp_now.is_hurried for a step, or with NULL for the winding down. */
void hp_choose_pace(const struct hp_step *step);
void hp_catch_up(void);

#endif
