#include "fuzz/harness/core/pace.h"

#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/points.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/tasks.h"

struct hp_pace hp_pace;

static size_t hurry_ends;

static bool is_plain_step(const struct hp_step *step)
{
    if (!step)
        return hp_adapter.release && !hp_mark_count;
    return step->code >= HP_ALLOC && step->code <= HP_ALIGNED && step->base[0] < HP_LARGEST_PLUS &&
           step->base[1] < HP_LARGEST_PLUS;
}

/* In a hurry, only its contents show that a block was overlapped, and blocks lose their order. */
static bool can_hurry(const struct hp_step *step)
{
    return hp_live.count >= HP_FEWEST_BLOCKS_TO_HURRY && is_plain_step(step) && !hp_overlap.is_on &&
           !hp_plan.count && !hp_adapter.locate && hp_checks(HP_RULE_CONTENTS) &&
           hp_setup.dialect.order == HP_IN_ANY_ORDER;
}

/* As many steps as pay for a check of the whole heap. */
static size_t steps_to_hurry(void)
{
    size_t steps = hp_live.count / 2;
    if (hp_now.step < hp_pace.from)
        return steps < hp_pace.from - hp_now.step ? steps : hp_pace.from - hp_now.step;
    return hp_now.step <= hp_pace.to ? hp_pace.gap : steps;
}

void hp_catch_up(void)
{
    if (!hp_now.is_hurried)
        return;
    hp_now.is_hurried = false;
    hp_blocks_restore_order();
    hp_tell(HP_ON_CATCH_UP, NULL);
    hp_tell(HP_ON_STEP, NULL);
}

void hp_choose_pace(const struct hp_step *step)
{
    if (hp_now.step >= hurry_ends || !step || !can_hurry(step))
        hp_catch_up();
    if (!hp_now.is_hurried) {
        hp_now.story.checked_to = hp_now.step;
        hurry_ends = hp_now.step + (can_hurry(step) ? steps_to_hurry() : 0);
        hp_now.is_hurried = hp_now.step < hurry_ends;
        if (hp_now.is_hurried)
            hp_blocks_note_slots();
    }
    hp_counters->hurried += hp_now.is_hurried && step;
}
