#include "fuzz/targets/handle_oracle.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/memory.h"
#include "fuzz/targets/shared/turns.h"
#include "models/handle_judge.h"

struct handle_oracle handle_oracle;

static struct {
    bool has_lock;
    bool has_unlock;
} hooks;

static struct call {
    unsigned locks;
    unsigned unlocks;
    const char *predicted_status;
} calls[HP_TASKS];

static struct handle_model copies[HP_TASKS];
static uint64_t purges_followed;

static struct call *own_call(void)
{
    return &calls[hp_overlap.task];
}

const struct handle_model *own_model(void)
{
    return hp_overlap.is_on ? &copies[hp_overlap.task] : MODEL;
}

static void copy_model(void)
{
    hp_copy((uint8_t *)&copies[hp_overlap.task], (const uint8_t *)MODEL,
            offsetof(struct handle_model, handles) + (MODEL->entries + 1) * sizeof *MODEL->handles);
}

void *reference_to(handle_id handle)
{
    return handle ? (void *)((uintptr_t)hp_arena.start + handle) : NULL;
}

handle_id handle_behind(const void *reference)
{
    uint64_t number = (uintptr_t)reference - (uintptr_t)hp_arena.start;
    return number >> 32 ? UINT32_MAX : (handle_id)number;
}

handle_id handle_named(uint64_t name)
{
    return hp_named(name) ? handle_behind(hp_named(name)->reference) : HANDLE_NONE;
}

struct hp_block *block_behind(handle_id handle)
{
    return hp_block_of(reference_to(handle));
}

bool may_add_handle(void)
{
    return handle_model_next_handle(MODEL) <= handle_oracle.most_handles;
}

static void count_hook(unsigned *count, const void *context, unsigned held)
{
    hp_expect(HP_RULE_MODEL_RESULT, "the hook gets its context", true, context == &hooks);
    if (hooks.has_lock && hooks.has_unlock)
        hp_expect(HP_RULE_MODEL_RESULT, "locks held when a hook is called", held,
                  own_call()->locks - own_call()->unlocks);
    ++*count;
}

static void on_lock(void *context)
{
    count_hook(&own_call()->locks, context, 0);
    if (hp_overlap.is_on)
        hp_turn_lock();
}

static void on_unlock(void *context)
{
    count_hook(&own_call()->unlocks, context, 1);
    if (hp_overlap.is_on)
        hp_report_unlock();
}

void set_lock_hooks(bool lock, bool unlock)
{
    if (lock || unlock || HEAP->lock_context == &hooks)
        handle_on_lock(HEAP, lock ? on_lock : NULL, unlock ? on_unlock : NULL, &hooks);
    hooks.has_lock = lock;
    hooks.has_unlock = unlock;
    for (size_t task = 0; task < HP_TASKS; task++)
        calls[task].locks = calls[task].unlocks = 0;
}

void share_heap(void)
{
    set_lock_hooks(true, true);
    hp_turns_start(copy_model);
}

void expect_calls(unsigned count)
{
    expect_value("calls of the lock hook", hooks.has_lock ? count : 0, own_call()->locks);
    expect_value("calls of the unlock hook", hooks.has_unlock ? count : 0, own_call()->unlocks);
    own_call()->locks = own_call()->unlocks = 0;
}

void follow_purge(struct hp_block *block)
{
    if (!handle_model_find(MODEL, handle_behind(block->reference)).present)
        block->size = block->requested = block->kept = 0;
}

static void follow_purges(void)
{
    for (size_t at = 0; purges_followed != MODEL->purges && at < hp_live.count; at++)
        follow_purge(hp_live.blocks[at]);
    purges_followed = MODEL->purges;
}

void predict(const char *status)
{
    own_call()->predicted_status = status;
    hp_turn_take();
    follow_purges();
    if (!handle_model_is_ok(status))
        hp_arena_remember(HEAP, sizeof *HEAP);
}

bool expect_layer_answer(enum handle_status status)
{
    static const char *const names[] = {
        "ok",        "no space",  "arena too small", "arena too large", "invalid",
        "is purged", "is locked", "not purged",      "out of range",    "not found"};
    hp_expect_status(own_call()->predicted_status,
                     status <= HANDLE_NOT_FOUND ? names[status] : "no status");
    expect_calls(hooks.has_lock ? own_call()->locks : own_call()->unlocks);
    if (status != HANDLE_OK)
        hp_arena_expect_unchanged();
    follow_purges();
    HP_OUTCOME("%s", own_call()->predicted_status);
    return status == HANDLE_OK;
}

bool expect_answer(enum handle_status status)
{
    expect_calls(1);
    return expect_layer_answer(status);
}

void expect_value(const char *what, uint64_t predicted, uint64_t seen)
{
    hp_expect(HP_RULE_MODEL_RESULT, what, predicted, seen);
}

struct handle_info expect_info(handle_id handle)
{
    struct handle_info info = handle_inspect(HEAP, handle);
    struct model_handle model = handle_model_find(own_model(), handle);
    expect_calls(1);
    expect_value("a handle's state", (unsigned)model.in_use + model.present + model.locked,
                 info.state);
    expect_value("a piece's size", model.bytes, info.bytes);
    expect_value("a piece's offset", model.offset,
                 (uintptr_t)info.data - (model.present ? MODEL->address : 0));
    expect_value("a handle's tag", model.tag, info.tag);
    expect_value("whether a handle is purgeable", model.purgeable, info.purgeable);
    return info;
}

static const char *rule_name(enum handle_rule rule)
{
    static const char *const names[] = {
        NULL,         "bad state",      "bad marks", "bad place", "pieces overlap",
        "hole below", "table too long", "bad latest"};
    return rule <= HANDLE_BAD_LATEST ? names[rule] : "no rule";
}

const char *expect_heap(void)
{
    struct handle_report report = handle_check(HEAP);
    expect_calls(1);
    if (report.broken != HANDLE_SOUND)
        return rule_name(report.broken);
    uint64_t used = handle_model_used(own_model());
    hp_expect_totals((struct hp_totals){used, MODEL->bytes - used},
                     (struct hp_totals){report.used, report.free});
    for (handle_id handle = 0; handle <= MODEL->entries + 1; handle++)
        expect_info(handle);
    size_t count = handle_count(HEAP), in_use = 0;
    for (handle_id handle = 1; handle <= own_model()->entries; handle++)
        in_use += handle_model_find(own_model(), handle).in_use;
    hp_expect(HP_RULE_MODEL_TOTALS, "handles in use", in_use, count);
    size_t space = handle_space(HEAP);
    hp_expect(HP_RULE_MODEL_TOTALS, "space left", handle_model_top_gap(own_model()), space);
    expect_calls(2);
    return NULL;
}

void expect_judgement(void)
{
    struct handle_verdict verdict = handle_judge(MODEL, (uint32_t)HEAP->latest);
    struct handle_report report = handle_check(HEAP);
    expect_calls(1);
    hp_expect_verdict(verdict.wrong, rule_name(report.broken));
    if (verdict.wrong)
        hp_expect_status(verdict.wrong, rule_name(report.broken));
    hp_expect(HP_RULE_DAMAGE_VERDICT, "the handle reported", verdict.handle, report.handle);
    hp_expect(HP_RULE_DAMAGE_VERDICT, "the used total", verdict.used, report.used);
    hp_expect(HP_RULE_DAMAGE_VERDICT, "the free total",
              verdict.wrong ? 0 : MODEL->bytes - verdict.used, report.free);
}
