/* A pool keeps out of its slots, and its slots out of its own memory. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <sys/mman.h>

#include <cmocka.h>

#include "temp_pool.h"

static struct {
    uint64_t below;
    struct temp_pool pool;
    uint64_t after_pool;
    void *addresses[8];
    uint64_t after_addresses;
    temp_mark_cell marks[4]; /* the pool has the first */
    uint64_t above;
} memory;

static void only_what_lies_between_is_taken(void **state)
{
    (void)state;
    void *items[1];
    struct temp_stack stack = {items, 0, 1};
    struct temp_pool *pool = &memory.pool;
    assert_int_equal(temp_init(pool, &stack, memory.addresses, memory.marks, 8, 8), TEMP_OK);
    assert_int_equal(temp_lay_out(pool, &memory, sizeof memory), TEMP_OVERLAP);
    assert_int_equal(temp_lay_out(pool, &memory.after_addresses, 9), TEMP_OVERLAP);
    for (char *slot = (char *)&memory; slot < (char *)(&memory + 1); slot += 8) {
        bool between = slot == (char *)&memory.below || slot == (char *)&memory.after_pool ||
                       slot == (char *)&memory.after_addresses || slot == (char *)&memory.above;
        assert_int_equal(temp_install(pool, slot), between ? TEMP_OK : TEMP_OVERLAP);
    }
    assert_int_equal(temp_check(pool).free, 4);
}

static void no_call_reads_a_slot(void **state)
{
    (void)state;
    char *arena = mmap(NULL, 64, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    void *items[1] = {arena}, *listed[8];
    struct temp_stack stack = {items, 1, 1};
    struct temp_pool *pool = &memory.pool;
    assert_int_equal(temp_init(pool, &stack, memory.addresses, memory.marks, 8, 8), TEMP_OK);
    assert_int_equal(temp_lay_out(pool, arena, 32), TEMP_OK);
    assert_int_equal(temp_install(pool, arena + 32), TEMP_OK);
    for (int i = 0; i < 8; i++)
        assert_int_equal(temp_take(pool).status, TEMP_OK);
    assert_int_equal(temp_reclaim(pool), TEMP_OK);
    assert_int_equal(temp_marked(pool, listed, 8), 1);
    assert_int_equal(temp_unmarked(pool, listed, 8), 4);
    assert_int_equal(temp_check(pool).broken, TEMP_SOUND);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(only_what_lies_between_is_taken),
                                       cmocka_unit_test(no_call_reads_a_slot)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
