#include "fuzz/targets/temp_oracle.h"

#include <string.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "models/temp_judge.h"

struct temp_oracle temp_oracle;

static struct root_model *const roots = &temp_oracle.roots;

/* All that the pools may write, in one piece. What lies past the end of a table is poisoned. */
static struct {
    struct tables {
        struct temp_pool pool;
        _Alignas(8) void *addresses[POOL_MODEL_SLOTS + 2];
        _Alignas(8) temp_mark_cell marks[TEMP_MARK_CELLS(POOL_MODEL_SLOTS) + 4];
    } tables[POOLS];
    struct temp_stack parameters, auxiliary;
    _Alignas(8) void *parameter_items[POOL_MODEL_ITEMS + 2];
    _Alignas(8) void *auxiliary_items[AUXILIARY_ITEMS + 2];
} real;

/* The call in progress. */
static struct {
    const char *status;
    const struct slot_list *to_finalise;
    size_t finalised;
} call;

static struct tables *tables_of(const struct paired_pool *pool)
{
    return &real.tables[pool - temp_oracle.pools];
}

static const char *status_name(enum temp_status status)
{
    static const char *const names[] = {
        [TEMP_OK] = POOL_OK,
        [TEMP_ALL_MARKED] = POOL_ALL_MARKED,
        [TEMP_EXHAUSTED] = POOL_EXHAUSTED,
        [TEMP_NULL_ARGUMENT] = POOL_NULL,
        [TEMP_BAD_SIZE] = POOL_BAD_SIZE,
        [TEMP_BAD_ADDRESS] = POOL_BAD_ADDRESS,
        [TEMP_OVERLAP] = POOL_OVERLAP,
        [TEMP_TABLE_FULL] = POOL_TABLE_FULL,
        [TEMP_ARENA_TOO_SMALL] = POOL_TOO_SMALL,
        [TEMP_BAD_STACK] = POOL_BAD_STACK,
        [TEMP_STACK_FULL] = POOL_STACK_FULL,
        [TEMP_STACK_TOO_SHALLOW] = POOL_TOO_SHALLOW,
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "no status at all";
}

static bool predict(const char *status, const struct slot_list *to_finalise)
{
    static const struct slot_list none;
    call.status = status;
    call.to_finalise = to_finalise ? to_finalise : &none;
    call.finalised = 0;
    bool accepted = strcmp(status, POOL_OK) == 0;
    if (!accepted)
        hp_arena_remember(&real, sizeof real);
    return accepted;
}

static bool expect_status(enum temp_status status)
{
    hp_expect_status(call.status, status_name(status));
    hp_expect(HP_RULE_MODEL_ORDER, "calls to the finaliser", call.to_finalise->count,
              call.finalised);
    if (status != TEMP_OK)
        hp_arena_expect_unchanged();
    HP_OUTCOME("%s", call.status);
    return status == TEMP_OK;
}

static void expect_slot(enum hp_rule rule, uintptr_t predicted, const void *seen)
{
    if (predicted == (uintptr_t)seen)
        return;
    hp_blame(seen);
    hp_violation(rule, predicted ? hp_place((void *)predicted) : "NULL",
                 seen ? hp_place(seen) : "NULL");
}

static void fence(const void *table, size_t used_bytes, size_t bytes)
{
    hp_poison(table, bytes);
    hp_unpoison(table, used_bytes);
}

static void start_stack(struct temp_stack *stack, void **items, struct root_list *list,
                        size_t capacity)
{
    *list = (struct root_list){.capacity = capacity};
    fence(items, capacity * sizeof *items, (capacity + 2) * sizeof *items);
    predict(POOL_OK, NULL);
    expect_status(temp_stack_init(stack, items, capacity));
}

void oracle_start(void)
{
    hp_soil(&real, sizeof real);
    for (size_t at = 0; at < POOLS; at++)
        temp_oracle.pools[at].real = &real.tables[at].pool;
    start_stack(&real.parameters, real.parameter_items, &roots->parameters, POOL_MODEL_ITEMS);
    start_stack(&real.auxiliary, real.auxiliary_items, &roots->auxiliary, AUXILIARY_ITEMS);
    roots->elsewhere = (struct root_list){.capacity = POOL_MODEL_ITEMS};
}

/* Items above the depth stay as they were, as on any stack, and must be ignored. */
static void publish(const struct root_list *list, struct temp_stack *stack, void **items)
{
    stack->depth = list->depth;
    for (size_t at = 0; at < list->depth && at < list->capacity; at++)
        items[at] = (void *)list->item[at];
}

void oracle_publish_roots(void)
{
    publish(&roots->parameters, &real.parameters, real.parameter_items);
    publish(&roots->auxiliary, &real.auxiliary, real.auxiliary_items);
}

bool oracle_init(struct paired_pool *pool, size_t capacity, size_t slot_bytes)
{
    struct tables *tables = tables_of(pool);
    if (predict(pool_model_init(&pool->model, roots, capacity, slot_bytes), NULL)) {
        hp_soil(tables, sizeof *tables);
        fence(tables->addresses, capacity * sizeof(void *), sizeof tables->addresses);
        fence(tables->marks, (capacity + 15) / 16 * sizeof(uint16_t), sizeof tables->marks);
    }
    return expect_status(temp_init(pool->real, &real.parameters, tables->addresses, tables->marks,
                                   capacity, slot_bytes));
}

bool oracle_install(struct paired_pool *pool, uintptr_t address)
{
    predict(pool_model_install(&pool->model, address), NULL);
    return expect_status(temp_install(pool->real, (void *)address));
}

bool oracle_lay_out(struct paired_pool *pool, uintptr_t arena, size_t bytes)
{
    predict(pool_model_lay_out(&pool->model, arena, bytes), NULL);
    return expect_status(temp_lay_out(pool->real, (void *)arena, bytes));
}

void oracle_pass_nulls(struct paired_pool *pool)
{
    struct tables *tables = tables_of(pool);
    oracle_install(pool, 0);
    oracle_lay_out(pool, 0, hp_arena.bytes);
    predict(POOL_NULL, NULL);
    for (int missing = 0; missing < 4; missing++)
        expect_status(temp_init(
            missing == 0 ? NULL : pool->real, missing == 1 ? NULL : &real.parameters,
            missing == 2 ? NULL : tables->addresses, missing == 3 ? NULL : tables->marks, 1, 1));
    expect_status(temp_stack_init(NULL, real.auxiliary_items, 1));
    expect_status(temp_stack_init(&real.auxiliary, NULL, 1));
}

static bool search(void *context, void *slot)
{
    hp_expect(HP_RULE_MODEL_RESULT, "the search gets its context", true, context == roots);
    return root_list_has(&roots->elsewhere, (uintptr_t)slot);
}

static void finalise_slot(void *context, void *slot)
{
    hp_expect(HP_RULE_MODEL_RESULT, "the finaliser gets its context", true, context == &call);
    size_t turn = call.finalised++;
    expect_slot(HP_RULE_MODEL_ORDER,
                turn < call.to_finalise->count ? call.to_finalise->address[turn] : 0, slot);
    hp_soil(slot, TEMP_ALIGNMENT);
}

void oracle_set_hooks(struct paired_pool *pool, bool auxiliary, bool searches, bool finaliser)
{
    pool->model.has_auxiliary = auxiliary;
    pool->model.has_search = searches;
    pool->model.has_finaliser = finaliser;
    temp_set_auxiliary(pool->real, auxiliary ? &real.auxiliary : NULL);
    temp_set_elsewhere(pool->real, searches ? search : NULL, roots);
    temp_set_finaliser(pool->real, finaliser ? finalise_slot : NULL, &call);
}

static void *obtain(struct paired_pool *pool, struct pool_answer (*model)(struct pool_model *),
                    struct temp_result (*subject)(struct temp_pool *))
{
    struct pool_answer answer = model(&pool->model);
    predict(answer.status, &answer.finalised);
    struct temp_result result = subject(pool->real);
    expect_status(result.status);
    expect_slot(HP_RULE_MODEL_RESULT, answer.slot, result.slot);
    hp_expect(HP_RULE_MODEL_RESULT, "the slot's index", answer.index, result.index);
    predict(POOL_OK, NULL);
    return result.slot;
}

void *oracle_get_next(struct paired_pool *pool)
{
    return obtain(pool, pool_model_get_next, temp_get_next);
}

void *oracle_take(struct paired_pool *pool)
{
    return obtain(pool, pool_model_take, temp_take);
}

void oracle_collect(struct paired_pool *pool, bool finalise)
{
    struct pool_answer answer = pool_model_collect(&pool->model, finalise);
    predict(answer.status, &answer.finalised);
    expect_status(finalise ? temp_reclaim(pool->real) : temp_collect(pool->real));
    predict(POOL_OK, NULL);
}

void oracle_list(const struct paired_pool *pool, size_t room)
{
    for (int marked = 0; marked < 2; marked++) {
        size_t (*list)(const struct temp_pool *, void **, size_t) =
            marked ? temp_marked : temp_unmarked;
        struct slot_list predicted = pool_model_list(&pool->model, marked);
        void *seen[POOL_MODEL_SLOTS + 1] = {0};
        hp_expect(HP_RULE_MODEL_ORDER, "slots listed", predicted.count,
                  list(pool->real, seen, room));
        for (size_t at = 0; at <= predicted.count; at++)
            expect_slot(HP_RULE_MODEL_ORDER,
                        at < room && at < predicted.count ? predicted.address[at] : 0, seen[at]);
        if (room < POOL_MODEL_SLOTS)
            hp_expect(HP_RULE_MODEL_ORDER, "slots counted", predicted.count,
                      list(pool->real, NULL, room));
    }
}

bool oracle_protect(uintptr_t item)
{
    predict(root_list_push(&roots->auxiliary, item), NULL);
    return expect_status(temp_protect(&real.auxiliary, (void *)item));
}

static void expect_stack(const struct root_list *list, const struct temp_stack *stack)
{
    hp_expect(HP_RULE_MODEL_RESULT, "a stack's depth", list->depth, stack->depth);
    hp_expect(HP_RULE_MODEL_RESULT, "a stack's capacity", list->capacity, stack->capacity);
    for (size_t at = 0; at < list->depth && at < list->capacity; at++)
        expect_slot(HP_RULE_MODEL_RESULT, list->item[at], stack->items[at]);
}

void oracle_release(size_t count)
{
    predict(root_list_drop(&roots->auxiliary, count), NULL);
    expect_status(temp_release(&real.auxiliary, count));
    expect_stack(&roots->auxiliary, &real.auxiliary);
}

void oracle_reset(void)
{
    roots->auxiliary.depth = 0;
    temp_reset(&real.auxiliary);
    expect_stack(&roots->auxiliary, &real.auxiliary);
}

static const char *located(const char *wrong, size_t index)
{
    return wrong ? hp_text("%s, at index %zu", wrong, index) : NULL;
}

static const char *report_text(struct temp_report report)
{
    static const char *const texts[] = {
        [TEMP_STACK_OVERRUN] = POOL_JUDGE_OVERRUN, [TEMP_SLOT_MISPLACED] = POOL_JUDGE_MISPLACED,
        [TEMP_SLOTS_OVERLAP] = POOL_JUDGE_OVERLAP, [TEMP_ROOT_UNMARKED] = POOL_JUDGE_UNMARKED,
        [TEMP_STRAY_MARK] = POOL_JUDGE_STRAY,
    };
    bool known = (size_t)report.broken < sizeof texts / sizeof *texts;
    return located(known ? texts[report.broken] : "no rule at all", report.index);
}

const char *oracle_check(void *unused)
{
    (void)unused;
    expect_stack(&roots->parameters, &real.parameters);
    expect_stack(&roots->auxiliary, &real.auxiliary);
    for (const struct paired_pool *pool = temp_oracle.pools; pool < temp_oracle.pools + POOLS;
         pool++) {
        const struct pool_model *model = &pool->model;
        struct temp_report report = temp_check(pool->real);
        if (report.broken)
            return report_text(report);
        size_t bytes = model->slot_bytes, used = pool_model_list(model, true).count;
        hp_expect(HP_RULE_MODEL_TOTALS, "the size of a slot", bytes, pool->real->slot_bytes);
        hp_expect_totals((struct hp_totals){used * bytes, (model->count - used) * bytes},
                         (struct hp_totals){report.used * bytes, report.free * bytes});
        for (size_t at = 0; at <= model->count; at++)
            expect_slot(HP_RULE_MODEL_RESULT, at < model->count ? model->slot[at].address : 0,
                        temp_address(pool->real, at));
        oracle_list(pool, POOL_MODEL_SLOTS);
    }
    return NULL;
}

/* The depths, the marks, the addresses, and then the items of the stacks. */
uint32_t *oracle_metadata_cell(uint32_t index)
{
    struct {
        void *start;
        size_t bytes;
    } areas[2 * POOLS + 4] = {
        {&real.parameters.depth, sizeof(uint32_t)},
        {&real.auxiliary.depth, sizeof(uint32_t)},
        [2 * POOLS + 2] = {real.auxiliary_items, roots->auxiliary.depth * sizeof(void *)},
        {real.parameter_items, roots->parameters.depth * sizeof(void *)},
    };
    for (size_t at = 0; at < POOLS; at++) {
        const struct pool_model *model = &temp_oracle.pools[at].model;
        areas[2 + at].start = real.tables[at].marks;
        areas[2 + at].bytes = (model->capacity + 31) / 32 * sizeof(uint32_t);
        areas[2 + POOLS + at].start = real.tables[at].addresses;
        areas[2 + POOLS + at].bytes = model->count * sizeof(void *);
    }
    size_t total = 0, area = 0;
    for (size_t at = 0; at < sizeof areas / sizeof *areas; at++)
        total += areas[at].bytes;
    size_t offset = index % (total / sizeof(uint32_t)) * sizeof(uint32_t);
    while (offset >= areas[area].bytes)
        offset -= areas[area++].bytes;
    return (uint32_t *)areas[area].start + offset / sizeof(uint32_t);
}

static const char *judge_pool(const struct paired_pool *pool)
{
    const struct tables *tables = tables_of(pool);
    struct pool_evidence evidence = {
        tables->addresses,
        tables->marks,
        {{real.parameter_items, real.parameters.depth, POOL_MODEL_ITEMS},
         {real.auxiliary_items, pool->model.has_auxiliary ? real.auxiliary.depth : 0,
          AUXILIARY_ITEMS}}};
    struct pool_judgement judgement = pool_judge(&pool->model, &evidence);
    struct temp_report report = temp_check(pool->real);
    const char *judged = located(judgement.wrong, judgement.index), *walked = report_text(report);
    hp_expect_verdict(judged, walked);
    if (judged && walked && strcmp(judged, walked) != 0)
        hp_violation(HP_RULE_DAMAGE_VERDICT, judged, walked);
    hp_expect(HP_RULE_DAMAGE_VERDICT, "the index", judgement.index, report.index);
    hp_expect(HP_RULE_DAMAGE_VERDICT, "marked slots", judgement.marked, report.used);
    hp_expect(HP_RULE_DAMAGE_VERDICT, "unmarked slots", judgement.unmarked, report.free);
    return walked;
}

void oracle_judge_damage(void)
{
    hp_arena_remember(&real, sizeof real);
    for (size_t at = 0; at < POOLS && !judge_pool(&temp_oracle.pools[at]);)
        at++;
}
