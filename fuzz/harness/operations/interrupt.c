/* interrupt POINT STEPS: the next step stops at that point, of those at which it holds no lock, while
 * that many further steps start. */
#include "fuzz/harness/core/points.h"
#include "fuzz/harness/core/steps.h"

static void take_interrupt(const struct hp_step *step)
{
    hp_plan_interruption(false, step);
}

const struct hp_operation_code hp_interrupt_operation = {hp_is_thread_safe, take_interrupt};
