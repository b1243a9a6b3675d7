/* churn COUNT SIZE: a long, fixed run of requests and releases. */
#include "fuzz/script/churn.h"

#include "fuzz/harness/core/steps.h"

static bool offers_churn(void)
{
    return hp_adapter.release;
}

static void take_churn(const struct hp_step *step)
{
    struct hp_churn churn = hp_churn_start(hp_now.program->name_count, hp_size(step, 1));
    for (uint64_t left = step->value[0]; left; left--) {
        struct hp_step inner = hp_churn_next(&churn);
        /* From a stack or a queue, it is the block at the end that goes. */
        if (inner.code == HP_FREE && hp_setup.dialect.order != HP_IN_ANY_ORDER)
            inner = (struct hp_step){.code = HP_THIN, .value = {UINT32_MAX}};
        hp_take_inner_step(&inner);
    }
    HP_OUTCOME("%zu blocks live", hp_live.count);
}

const struct hp_operation_code hp_churn_operation = {offers_churn, take_churn};
