#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/backing.h"
#include "fuzz/harness/core/choices.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/damage.h"
#include "fuzz/harness/core/holdings.h"
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/own.h"
#include "fuzz/harness/core/pace.h"
#include "fuzz/harness/core/points.h"
#include "fuzz/harness/core/search.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/script/churn.h"

#define HP_OPERATION(constant, code, file, ...)                                                    \
    extern const struct hp_operation_code hp_##file##_operation;
#include "fuzz/script/operations.def"
#undef HP_OPERATION

static const struct hp_operation_code *const operation_codes[HP_COMMON_END] = {
#define HP_OPERATION(constant, code, file, ...) [code] = &hp_##file##_operation,
#include "fuzz/script/operations.def"
#undef HP_OPERATION
};

void hp_offer_common_operations(struct hp_dialect *dialect)
{
    for (size_t code = HP_ALLOC; code < HP_COMMON_END; code++)
        dialect->operations[code].offered =
            !operation_codes[code]->is_offered || operation_codes[code]->is_offered();
}

static uint8_t manner_of(const struct hp_step *step)
{
    return hp_setup.dialect.operations[step->code].manner;
}

static void forget_preparations(void)
{
    hp_choices.count = 0;
    hp_backing.to_pass = hp_backing.to_fail = 0;
}

bool hp_open_heap(void)
{
    const struct hp_program *program = hp_now.program;
    hp_forget_tasks();
    hp_forget_locks();
    hp_blocks_reset(program->name_count + HP_CHURN_NAMES);
    hp_now.heaps_opened += hp_state_restore();
    hp_arena_lay_out(&program->arena);
    hp_backing.count = hp_mark_count = 0;
    hp_now.heap = NULL;
    hp_now.taking = NULL;
    hp_now.is_misuse = false;
    forget_preparations();
    for (size_t at = 0; at < program->count && (manner_of(&program->steps[at]) & HP_SETS_UP); at++)
        operation_codes[program->steps[at].code]->take(&program->steps[at]);
    hp_tell(HP_ON_START, NULL);
    hp_tell_witness(HP_OPENED_HEAP, 0, 0);
    hp_begin_call("init");
    hp_now.heap =
        hp_adapter.init ? hp_adapter.init(hp_arena.start, hp_arena.bytes) : hp_arena.start;
    hp_end_call();
    forget_preparations();
    hp_tell(hp_now.heap ? HP_ON_OPENED : HP_ON_CLOSED, NULL);
    return hp_now.heap;
}

void hp_close_heap(void)
{
    if (hp_adapter.destroy) {
        hp_blocks_reset(0);
        hp_begin_call("destroy");
        hp_adapter.destroy(hp_now.heap);
        hp_end_call();
    }
    hp_tell(HP_ON_CLOSED, NULL);
}

static void finish_step(void)
{
    hp_show_outcome();
    hp_now.step++;
}

bool hp_begin_input(const struct hp_program *program)
{
    hp_now.program = program;
    hp_now.step = 0;
    hp_now.call = "init";
    hp_now.outcome = "";
    hp_now.is_hurried = false;
    hp_now.story.checked_to = 0;
    hp_damage_start();
    bool is_open = hp_open_heap();
    if (is_open)
        hp_tell(HP_ON_STEP, NULL);
    else
        HP_OUTCOME("the allocator declines this arena");
    hp_counters->declined += !is_open;
    finish_step();
    return is_open;
}

void hp_take_inner_step(const struct hp_step *step)
{
    hp_counters->steps++;
    if (step->code >= HP_FIRST_OWN_CODE)
        hp_take_own_step(step);
    else
        operation_codes[step->code]->take(step);
    if (!hp_overlap.is_on && !hp_now.is_hurried)
        hp_tell(HP_ON_STEP, NULL);
}

static void take_calling_step(const struct hp_step *step)
{
    hp_damage_undo();
    if (hp_overlap.is_on || hp_plan.count) {
        hp_take_overlapping_step(step);
    } else {
        hp_take_inner_step(step);
        hp_show_outcome();
    }
    forget_preparations();
}

void hp_take_step(const struct hp_step *step)
{
    uint8_t manner = manner_of(step);
    if (hp_pace.may_hurry)
        hp_choose_pace(step);
    hp_counters->operations[step->code]++;
    if (manner & HP_DAMAGES) {
        hp_finish_calls();
        hp_counters->steps++;
    }
    if (manner & (HP_PREPARES | HP_DAMAGES)) {
        operation_codes[step->code]->take(step);
        hp_show_outcome();
    } else if (manner & HP_SETS_UP) {
        hp_show_outcome();
    } else {
        take_calling_step(step);
    }
    hp_now.step++;
}

void hp_wind_down(void)
{
    hp_now.step--; /* calls that are still under way belong to the last step */
    hp_finish_calls();
    hp_now.step++;
    hp_damage_undo();
    forget_preparations();
    if (hp_pace.may_hurry)
        hp_choose_pace(NULL);
    hp_end_all_blocks();
    hp_catch_up();
    hp_tell(HP_ON_STEP, NULL);
    hp_now.story.has_emptied = true;
    hp_tell(HP_ON_EMPTY, NULL);
    hp_close_heap();
    hp_tell(HP_ON_OVER, NULL);
    finish_step();
}
