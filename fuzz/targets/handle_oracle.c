#include "fuzz/targets/handle_oracle.h"

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "models/handle_judge.h"

struct handle_oracle handle_oracle;

static struct {
    bool has_lock;
    bool has_unlock;
    unsigned locks;
    unsigned unlocks;
} hooks;

static const char *predicted_status;
static uint64_t purges_followed;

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

static void count_hook(unsigned *calls, const void *context, unsigned held)
{
    hp_expect(HP_RULE_MODEL_RESULT, "the hook gets its context", true, context == &hooks);
    if (hooks.has_lock && hooks.has_unlock)
        hp_expect(HP_RULE_MODEL_RESULT, "locks held when a hook is called", held,
                  hooks.locks - hooks.unlocks);
    ++*calls;
}

static void on_lock(void *context)
{
    count_hook(&hooks.locks, context, 0);
}

static void on_unlock(void *context)
{
    count_hook(&hooks.unlocks, context, 1);
}

void set_lock_hooks(bool lock, bool unlock)
{
    if (lock || unlock || HEAP->lock_context == &hooks)
        handle_on_lock(HEAP, lock ? on_lock : NULL, unlock ? on_unlock : NULL, &hooks);
    hooks.has_lock = lock;
    hooks.has_unlock = unlock;
    hooks.locks = hooks.unlocks = 0;
}

void expect_calls(unsigned calls)
{
    expect_value("calls of the lock hook", hooks.has_lock ? calls : 0, hooks.locks);
    expect_value("calls of the unlock hook", hooks.has_unlock ? calls : 0, hooks.unlocks);
    hooks.locks = hooks.unlocks = 0;
}

void predict(const char *status)
{
    predicted_status = status;
    if (!handle_model_is_ok(status))
        hp_arena_remember(HEAP, sizeof *HEAP);
}

/* A purged block stays live for the harness, with no bytes. */
static void follow_purges(void)
{
    for (size_t at = 0; purges_followed != MODEL->purges && at < hp_live.count; at++) {
        struct hp_block *block = hp_live.blocks[at];
        if (!handle_model_find(MODEL, handle_behind(block->reference)).present)
            block->size = block->requested = 0;
    }
    purges_followed = MODEL->purges;
}

bool expect_layer_answer(enum handle_status status)
{
    static const char *const names[] = {
        "ok",        "no space",  "arena too small", "arena too large", "invalid",
        "is purged", "is locked", "not purged",      "out of range",    "not found"};
    hp_expect_status(predicted_status, status <= HANDLE_NOT_FOUND ? names[status] : "no status");
    expect_calls(hooks.has_lock ? hooks.locks : hooks.unlocks);
    if (status != HANDLE_OK)
        hp_arena_expect_unchanged();
    follow_purges();
    HP_OUTCOME("%s", predicted_status);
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
    struct model_handle model = handle_model_find(MODEL, handle);
    struct handle_info info = handle_inspect(HEAP, handle);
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
    uint64_t used = handle_model_used(MODEL);
    hp_expect_totals((struct hp_totals){used, MODEL->bytes - used},
                     (struct hp_totals){report.used, report.free});
    uint32_t in_use = 0;
    for (handle_id handle = 0; handle <= MODEL->entries + 1; handle++)
        in_use += expect_info(handle).state != HANDLE_RELEASED;
    hp_expect(HP_RULE_MODEL_TOTALS, "handles in use", in_use, handle_count(HEAP));
    hp_expect(HP_RULE_MODEL_TOTALS, "space left", handle_model_top_gap(MODEL), handle_space(HEAP));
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
