#include "fuzz/targets/bins_oracle.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/targets/bins_gaps.h"
#include "fuzz/targets/shared/turns.h"
#include "models/bins_judge.h"

struct bins_oracle bins_oracle;

static struct bins_model model_copies[HP_TASKS];

static struct foreseen_call {
    struct bins_model_answer answer;
    const void *pointer;
    unsigned handler_calls;
    unsigned locks_taken;
} foreseen_calls[HP_TASKS];

static struct foreseen_call *running_call(void)
{
    return &foreseen_calls[hp_overlap.task];
}

const struct bins_model *bins_oracle_own_model(void)
{
    return hp_overlap.is_on ? &model_copies[hp_overlap.task] : &bins_oracle.model;
}

static const char *status_in_words(enum bins_status status)
{
    static const char *const names[] = {
        [BINS_OK] = BINS_MODEL_OK,
        [BINS_TOO_SMALL] = BINS_MODEL_TOO_SMALL,
        [BINS_OUT_OF_REACH] = BINS_MODEL_OUT_OF_REACH,
        [BINS_NOT_ABOVE] = BINS_MODEL_NOT_ABOVE,
        [BINS_WILD_POINTER] = BINS_MODEL_WILD_POINTER,
        [BINS_NOT_IN_USE] = BINS_MODEL_NOT_IN_USE,
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "no status at all";
}

static void lock_hook(void *context)
{
    hp_expect(HP_RULE_LOCKS, "a lock hook gets its context", true, context == &bins_oracle);
    running_call()->locks_taken++;
    hp_turn_lock();
}

static void unlock_hook(void *context)
{
    hp_expect(HP_RULE_LOCKS, "a lock hook gets its context", true, context == &bins_oracle);
    hp_report_unlock();
}

static void misuse_hook(void *context, enum bins_status status, const void *pointer)
{
    running_call()->handler_calls++;
    hp_tell(HP_ON_MISUSE, NULL);
    hp_expect_status(running_call()->answer.status, status_in_words(status));
    hp_expect(HP_RULE_MISUSE, "the handler gets its context and the pointer", true,
              context == &bins_oracle && pointer == running_call()->pointer);
}

static void expect_turns(bool takes_lock)
{
    hp_expect(HP_RULE_LOCKS, "times that a call takes the lock", takes_lock,
              running_call()->locks_taken);
    running_call()->locks_taken = 0;
}

void bins_expect_one_turn(void)
{
    expect_turns(bins_oracle.hooks.lock);
}

void bins_oracle_start(void)
{
    hp_soil(&bins_oracle.heap, sizeof bins_oracle.heap);
    bins_oracle.hooks = (struct bins_hooks){0};
    for (size_t task = 0; task < HP_TASKS; task++)
        foreseen_calls[task].locks_taken = 0;
}

void bins_oracle_set_hooks(bool has_lock, bool has_handler)
{
    /* The heap gets a copy, which is not wiped: it must stop using it when it is told to. */
    static struct bins_hooks given;
    bins_oracle.hooks =
        (struct bins_hooks){has_lock ? lock_hook : NULL, has_lock ? unlock_hook : NULL,
                            has_handler ? misuse_hook : NULL, &bins_oracle};
    if (has_lock || has_handler)
        given = bins_oracle.hooks;
    bins_set_hooks(&bins_oracle.heap, has_lock || has_handler ? &given : NULL);
    expect_turns(false);
}

static void copy_model_for_task(void)
{
    bins_model_copy(&model_copies[hp_overlap.task], &bins_oracle.model);
}

void bins_oracle_share(void)
{
    bins_oracle_set_hooks(true, bins_oracle.hooks.on_misuse);
    hp_turns_start(copy_model_for_task);
}

/* Each new block is asked about, which is too often for a copy of the arena. */
static bool must_change_nothing(struct bins_model_answer answer)
{
    return answer.effect != BINS_MODEL_CHANGE && answer.effect != BINS_MODEL_QUESTION;
}

void bins_predict(struct bins_model_answer answer, const void *pointer)
{
    *running_call() = (struct foreseen_call){.answer = answer, .pointer = pointer};
    hp_turn_take();
    /* To see that this is no block, the heap has to look where a header would be. */
    if (answer.effect == BINS_MODEL_MISUSE) {
        hp_blocks_expose();
        bins_gaps_expose();
    }
    /* The statistics show the count of refusals. */
    if (answer.effect == BINS_MODEL_REFUSAL)
        hp_arena_remember(&bins_oracle.heap, offsetof(struct bins_heap, refusals));
    else if (must_change_nothing(answer))
        hp_arena_remember(&bins_oracle.heap, sizeof bins_oracle.heap);
}

static void expect_effect(void)
{
    struct bins_model_answer answer = running_call()->answer;
    bool is_misuse = answer.effect == BINS_MODEL_MISUSE;
    hp_expect(HP_RULE_MISUSE, "calls to the misuse handler",
              is_misuse && bins_oracle.hooks.on_misuse, running_call()->handler_calls);
    if (must_change_nothing(answer))
        hp_arena_expect_unchanged();
    if (is_misuse) {
        hp_blocks_hide();
        bins_gaps_hide();
    }
    /* While calls overlap, the place may be a new block's by now. */
    if (answer.freed && !hp_overlap.is_on)
        hp_expect(HP_RULE_MISUSE, "live headers left in memory that has become free", 0,
                  bins_judge_is_live(bins_oracle_cells()[2 * answer.freed - 1]));
}

void bins_expect_init(enum bins_status status)
{
    expect_turns(false);
    hp_expect_status(running_call()->answer.status, status_in_words(status));
    expect_effect();
}

void bins_expect_status(enum bins_status status)
{
    bins_expect_one_turn();
    hp_expect_status(running_call()->answer.status, status_in_words(status));
    expect_effect();
}

void *bins_expect_block(void *block)
{
    size_t word = running_call()->answer.block;
    void *predicted = word ? bins_oracle_cells() + 2 * word : NULL;
    bins_expect_one_turn();
    if (block != predicted) {
        hp_blame(block);
        hp_violation(HP_RULE_MODEL_RESULT, predicted ? hp_place(predicted) : "NULL",
                     block ? hp_place(block) : "NULL");
    }
    expect_effect();
    return block;
}

uint64_t bins_predicted_bytes(void)
{
    uint32_t size = running_call()->answer.size;
    return size ? size * BINS_MODEL_WORD - sizeof(uint32_t) : 0;
}

size_t bins_expect_usable_size(size_t bytes)
{
    bins_expect_one_turn();
    hp_expect(HP_RULE_MODEL_RESULT, "the usable size", bins_predicted_bytes(), bytes);
    expect_effect();
    return bytes;
}
