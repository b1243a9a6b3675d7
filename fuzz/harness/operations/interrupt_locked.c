/* interrupt-locked POINT STEPS: as `interrupt`, for the points at which the step holds a lock. */
#include "fuzz/harness/core/points.h"
#include "fuzz/harness/core/steps.h"

static void take_interrupt_locked(const struct hp_step *step)
{
    hp_plan_interruption(true, step);
}

const struct hp_operation_code hp_interrupt_locked_operation = {hp_is_thread_safe,
                                                                take_interrupt_locked};
