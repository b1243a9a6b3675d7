#include "models/temp_model.h"

#define WORD 8U

const char *root_list_push(struct root_list *list, uintptr_t item)
{
    if (list->depth >= list->capacity)
        return list->depth == list->capacity ? POOL_STACK_FULL : POOL_BAD_STACK;
    list->item[list->depth++] = item;
    return POOL_OK;
}

const char *root_list_drop(struct root_list *list, size_t count)
{
    if (list->depth > list->capacity)
        return POOL_BAD_STACK;
    if (count > list->depth)
        return POOL_TOO_SHALLOW;
    list->depth -= count;
    return POOL_OK;
}

bool root_list_has(const struct root_list *list, uintptr_t item)
{
    size_t left = list->depth;
    while (left && list->item[left - 1] != item)
        left--;
    return left;
}

void root_list_remove(struct root_list *list, uintptr_t item)
{
    size_t kept = 0;
    for (size_t at = 0; at < list->depth; at++)
        if (list->item[at] != item)
            list->item[kept++] = list->item[at];
    list->depth = kept;
}

static bool has_bad_stack(const struct pool_model *pool)
{
    const struct root_model *roots = pool->roots;
    return roots->parameters.depth > roots->parameters.capacity ||
           (pool->has_auxiliary && roots->auxiliary.depth > roots->auxiliary.capacity);
}

bool pool_model_reaches(const struct pool_model *pool, uintptr_t address)
{
    return root_list_has(&pool->roots->parameters, address) ||
           (pool->has_auxiliary && root_list_has(&pool->roots->auxiliary, address)) ||
           (pool->has_search && root_list_has(&pool->roots->elsewhere, address));
}

bool pool_model_has(const struct pool_model *pool, uintptr_t address)
{
    for (size_t at = 0; at < pool->count; at++)
        if (pool->slot[at].address == address)
            return true;
    return false;
}

struct slot_list pool_model_list(const struct pool_model *pool, bool marked)
{
    struct slot_list list = {.count = 0};
    for (size_t at = 0; at < pool->count; at++)
        if (pool->slot[at].marked == marked)
            list.address[list.count++] = pool->slot[at].address;
    return list;
}

const char *pool_model_init(struct pool_model *pool, const struct root_model *roots,
                            size_t capacity, size_t slot_bytes)
{
    /* Both 0 and a size too large to round come out as 0. */
    size_t rounded = (slot_bytes + WORD - 1) & ~(size_t)(WORD - 1);
    if (!rounded || !capacity || capacity > POOL_MOST_SLOTS)
        return POOL_BAD_SIZE;
    *pool = (struct pool_model){.roots = roots, .capacity = capacity, .slot_bytes = rounded};
    return POOL_OK;
}

static const char *add_slots(struct pool_model *pool, uintptr_t start, uintptr_t end)
{
    uintptr_t padding = -start % WORD;
    size_t room = end - start < padding ? 0 : (end - start - padding) / pool->slot_bytes;
    if (!room)
        return POOL_TOO_SMALL;
    for (size_t at = 0; at < pool->count; at++)
        if (pool->slot[at].address < end && start < pool->slot[at].address + pool->slot_bytes)
            return POOL_OVERLAP;
    if (pool->count == pool->capacity)
        return POOL_TABLE_FULL;
    if (has_bad_stack(pool))
        return POOL_BAD_STACK;
    for (size_t nth = 0; nth < room && pool->count < pool->capacity; nth++) {
        uintptr_t address = start + padding + nth * pool->slot_bytes;
        pool->slot[pool->count].address = address;
        pool->slot[pool->count++].marked = pool_model_reaches(pool, address);
    }
    return POOL_OK;
}

const char *pool_model_lay_out(struct pool_model *pool, uintptr_t arena, size_t bytes)
{
    if (!arena)
        return POOL_NULL;
    return arena + bytes < arena ? POOL_BAD_ADDRESS : add_slots(pool, arena, arena + bytes);
}

const char *pool_model_install(struct pool_model *pool, uintptr_t address)
{
    return address % WORD ? POOL_BAD_ADDRESS : pool_model_lay_out(pool, address, pool->slot_bytes);
}

static void hand_out(struct pool_model *pool, struct pool_answer *answer, const char *otherwise)
{
    answer->status = otherwise;
    for (size_t at = 0; at < pool->count && !answer->slot; at++) {
        if (pool->slot[at].marked)
            continue;
        pool->slot[at].marked = true;
        answer->status = POOL_OK;
        answer->slot = pool->slot[at].address;
        answer->index = at;
    }
}

struct pool_answer pool_model_get_next(struct pool_model *pool)
{
    struct pool_answer answer = {0};
    hand_out(pool, &answer, POOL_ALL_MARKED);
    return answer;
}

struct pool_answer pool_model_collect(struct pool_model *pool, bool finalise)
{
    if (has_bad_stack(pool))
        return (struct pool_answer){.status = POOL_BAD_STACK};
    for (size_t at = 0; at < pool->count; at++)
        pool->slot[at].marked = pool_model_reaches(pool, pool->slot[at].address);
    struct pool_answer answer = {.status = POOL_OK};
    if (finalise && pool->has_finaliser)
        answer.finalised = pool_model_list(pool, false);
    return answer;
}

struct pool_answer pool_model_take(struct pool_model *pool)
{
    struct pool_answer answer = pool_model_get_next(pool);
    if (answer.slot)
        return answer;
    answer = pool_model_collect(pool, true);
    if (!has_bad_stack(pool))
        hand_out(pool, &answer, POOL_EXHAUSTED);
    return answer;
}
