/* The overlap rule trusts the order by place, and the winding down the order by age. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "fuzz/harness/core/sort.c" /* NOLINT(bugprone-suspicious-include) */

#define MOST 5000

static struct hp_block blocks[MOST];

/* Block n is the nth by place and the nth from the newest. Its keys differ in every byte. */
static void sort_and_check(size_t count)
{
    static struct hp_block *order[MOST];
    for (size_t at = 0; at < count; at++) {
        blocks[at].address = (uint8_t *)(UINTPTR_MAX / MOST * at);
        blocks[at].serial = (uint32_t)(UINT32_MAX / MOST * (MOST - at));
        order[at * 7919 % count] = &blocks[at];
    }
    hp_sort_blocks(order, count, HP_BY_PLACE);
    for (size_t at = 0; at < count; at++)
        assert_ptr_equal(order[at], &blocks[at]);
    hp_sort_blocks(order, count, HP_BY_AGE);
    for (size_t at = 0; at < count; at++)
        assert_ptr_equal(order[at], &blocks[count - 1 - at]);
}

static void few_and_many_blocks_are_sorted(void **state)
{
    (void)state;
    static const size_t counts[] = {0, 1, 2, 100, 1023, 1024, MOST, 1500};
    for (size_t at = 0; at < sizeof counts / sizeof *counts; at++)
        sort_and_check(counts[at]);
}

static void one_bit_in_any_byte_decides(void **state)
{
    (void)state;
    static struct hp_block *order[MOST];
    for (uintptr_t bit = 1; bit; bit <<= 1) {
        for (size_t at = 0; at < MOST; at++) {
            blocks[at].address = (uint8_t *)(at == 17 ? bit : 0);
            order[at] = &blocks[at];
        }
        hp_sort_blocks(order, MOST, HP_BY_PLACE);
        assert_ptr_equal(order[MOST - 1], &blocks[17]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(few_and_many_blocks_are_sorted),
                                       cmocka_unit_test(one_bit_in_any_byte_decides)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
