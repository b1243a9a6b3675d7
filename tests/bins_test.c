/* The bins heap at sizes that no campaign reaches, with every figure taken from its header. The
 * scripts of corpus/bins hold its ordinary behaviour against the model. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <sys/mman.h>

#include <cmocka.h>

#include "bins_heap.h"
#include "models/bins_model.h"

#define WORD ((size_t)BINS_WORD_BYTES)
#define TWO_GIB (BINS_MAX_WORDS * WORD)
#define LARGEST_HEAP (TWO_GIB - WORD)
#define FIRST_WITH_EVERY_BIN 121

static char *memory;
static struct bins_heap heap;

/* Only the pages that a test touches come to exist. */
static int map_memory(void **state)
{
    (void)state;
    memory = mmap(NULL, TWO_GIB + 4096, PROT_READ | PROT_WRITE,
                  MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED;
}

static size_t bytes_in(size_t words)
{
    return WORD * words - 4;
}

static void expect_sound(void)
{
    assert_int_equal(bins_check(&heap).broken, BINS_SOUND);
}

/* Leaves a free block of this size at the bottom of the largest heap, under a live one. */
static void expect_bin(size_t words, size_t bin)
{
    assert_int_equal(bins_model_bin(words), bin);
    assert_int_equal(bins_init(&heap, memory, LARGEST_HEAP), BINS_OK);
    void *block = bins_allocate(&heap, bytes_in(words));
    assert_ptr_equal(block, memory + FIRST_WITH_EVERY_BIN * WORD);
    assert_int_equal(bins_usable_size(&heap, block), bytes_in(words));
    assert_ptr_equal(bins_allocate(&heap, 0), (char *)block + words * WORD);
    bins_release(&heap, block);
    assert_int_equal(heap.cells[bin], FIRST_WITH_EVERY_BIN);
    assert_true(heap.cells[bin / 32] >> bin % 32 & 1);
    expect_sound();
    assert_ptr_equal(bins_allocate(&heap, bytes_in(words)), block);
}

static void each_small_size_has_a_bin(void **state)
{
    (void)state;
    for (size_t words = BINS_MIN_BLOCK; words < BINS_EXACT_SIZES; words++)
        expect_bin(words, words + 6);
}

static void each_larger_bin_holds_its_first_and_last_size(void **state)
{
    (void)state;
    size_t bin = BINS_EXACT_SIZES + 6, width = 4;
    for (size_t words = BINS_EXACT_SIZES; words + width < BINS_MAX_WORDS; bin++) {
        expect_bin(words, bin);
        words += width;
        expect_bin(words - 1, bin);
        width = words == 16 * width ? 2 * width : width;
    }
    assert_int_equal(bin, 2 * FIRST_WITH_EVERY_BIN - 3);
}

static void the_smallest_heap_has_96_aligned_bytes(void **state)
{
    (void)state;
    for (size_t skip = 0; skip < WORD; skip++) {
        char *arena = memory + WORD - skip;
        for (size_t bytes = 0; bytes < skip + 96; bytes++)
            assert_int_equal(bins_init(&heap, arena, bytes), BINS_TOO_SMALL);
        assert_int_equal(bins_init(&heap, arena, skip + 96), BINS_OK);
        assert_null(bins_allocate(&heap, 13));
        assert_ptr_equal(bins_allocate(&heap, 12), memory + WORD + 80);
    }
    assert_int_equal(bins_init(&heap, NULL, SIZE_MAX), BINS_TOO_SMALL);
}

static void the_largest_heap_is_one_word_under_2_gib(void **state)
{
    (void)state;
    size_t all = bytes_in(BINS_MAX_WORDS - 1 - FIRST_WITH_EVERY_BIN);
    assert_int_equal(bins_init(&heap, memory, SIZE_MAX), BINS_OUT_OF_REACH);
    assert_int_equal(bins_init(&heap, memory, TWO_GIB), BINS_OUT_OF_REACH);
    assert_int_equal(bins_init(&heap, memory, TWO_GIB - 1), BINS_OK);
    assert_int_equal(bins_statistics(&heap).largest_free, all + 4);
    assert_null(bins_allocate(&heap, all + 1));
    void *block = bins_allocate(&heap, all);
    assert_int_equal(bins_usable_size(&heap, block), all);
    assert_int_equal(bins_statistics(&heap).peak, all + 4);
    expect_sound();
    assert_ptr_equal(bins_resize(&heap, block, 1), block);
    assert_ptr_equal(bins_resize(&heap, block, all), block);
    assert_int_equal(bins_release_checked(&heap, block), BINS_OK);
    assert_int_equal(bins_statistics(&heap).free, all + 4);
}

static void no_huge_request_wraps_round(void **state)
{
    (void)state;
    const size_t edges[] = {TWO_GIB, 2 * TWO_GIB, 16 * TWO_GIB, SIZE_MAX / 2, SIZE_MAX - 32};
    size_t refusals = 0;
    assert_int_equal(bins_init(&heap, memory, LARGEST_HEAP), BINS_OK);
    void *block = bins_allocate(&heap, 1);
    for (size_t edge = 0; edge < sizeof edges / sizeof *edges; edge++) {
        for (size_t step = 0; step <= 64; step++, refusals += 4) {
            size_t bytes = edges[edge] - 32 + step;
            assert_null(bins_allocate(&heap, bytes));
            assert_null(bins_allocate_zeroed(&heap, bytes, 2));
            assert_null(bins_allocate_aligned(&heap, 16, bytes));
            assert_null(bins_resize(&heap, block, bytes));
        }
    }
    for (size_t alignment = TWO_GIB; alignment; alignment *= 2, refusals++)
        assert_null(bins_allocate_aligned(&heap, alignment, 1));
    assert_int_equal(bins_statistics(&heap).refusals, refusals);
    expect_sound();
}

static void every_alignment_under_2_gib_is_served(void **state)
{
    (void)state;
    for (size_t alignment = 1; alignment < TWO_GIB; alignment *= 2) {
        assert_int_equal(bins_init(&heap, memory, LARGEST_HEAP), BINS_OK);
        void *block = bins_allocate_aligned(&heap, alignment, 100);
        assert_int_equal((uintptr_t)block % alignment, 0);
        assert_int_equal(bins_usable_size(&heap, block), 100);
        expect_sound();
    }
}

/* Nothing in the gap can be read or written. */
static void a_fence_spans_nearly_2_gib(void **state)
{
    (void)state;
    char *last_page = memory + TWO_GIB - 4096;
    struct bins_span spans[3];
    assert_int_equal(bins_init_reaching(&heap, memory, 4096, SIZE_MAX), BINS_OK);
    assert_int_equal(mprotect(memory + 4096, TWO_GIB - 8192, PROT_NONE), 0);
    assert_int_equal(bins_add(&heap, last_page, 4096), BINS_OUT_OF_REACH);
    assert_int_equal(bins_add(&heap, last_page, 4095), BINS_OK);
    assert_int_equal(bins_list(&heap, spans, 3), 3);
    assert_int_equal(spans[1].kind, BINS_FENCE_BLOCK);
    assert_int_equal(spans[1].size, BINS_MAX_WORDS - 1024 + 1);
    assert_ptr_equal(bins_allocate(&heap, bytes_in(510)), last_page + WORD);
    assert_int_equal(bins_release_checked(&heap, memory + 4096), BINS_NOT_IN_USE);
    assert_int_equal(bins_release_checked(&heap, last_page + WORD), BINS_OK);
    expect_sound();
    assert_int_equal(mprotect(memory, TWO_GIB, PROT_READ | PROT_WRITE), 0);
}

/* 1024 words are in bin 96, so `first` is 49, and 96 is the last bin. It ends under 1152 words. */
static void memory_is_added_as_far_as_the_last_bin(void **state)
{
    (void)state;
    assert_int_equal(bins_init_reaching(&heap, memory, 1024, 1024 * WORD), BINS_OK);
    assert_int_equal(heap.first, 49);
    assert_int_equal(bins_add(&heap, memory + 1024, 1152 * WORD - 1024), BINS_OUT_OF_REACH);
    assert_int_equal(bins_add(&heap, memory + 1024, 1151 * WORD - 1024), BINS_OK);
    assert_int_equal(bins_statistics(&heap).largest_free, (1151 - 49) * WORD);
    expect_sound();
}

static void added_memory_is_refused_for_its_first_fault(void **state)
{
    (void)state;
    assert_int_equal(bins_init(&heap, memory, 1024), BINS_OK);
    assert_int_equal(bins_add(&heap, NULL, SIZE_MAX), BINS_TOO_SMALL);
    assert_int_equal(bins_add(&heap, memory, 3 * WORD - 1), BINS_TOO_SMALL);
    assert_int_equal(bins_add(&heap, memory + 1025, 3 * WORD + 6), BINS_TOO_SMALL);
    assert_int_equal(bins_add(&heap, memory + 1024 - WORD, TWO_GIB), BINS_NOT_ABOVE);
    assert_int_equal(bins_add(&heap, memory + 1024, TWO_GIB), BINS_OUT_OF_REACH);
    assert_int_equal(bins_add(&heap, memory + 1025, 3 * WORD + 7), BINS_OK);
}

static void the_count_of_refusals_stops_at_its_limit(void **state)
{
    (void)state;
    assert_int_equal(bins_init(&heap, memory, 1024), BINS_OK);
    heap.refusals = INT32_MAX - 1;
    for (int round = 0; round < 2; round++) {
        assert_null(bins_allocate(&heap, 1024));
        assert_int_equal(bins_statistics(&heap).refusals, INT32_MAX);
    }
}

static void hooks_may_all_be_null(void **state)
{
    (void)state;
    const struct bins_hooks none = {0};
    assert_int_equal(bins_init(&heap, memory, 1024), BINS_OK);
    bins_set_hooks(&heap, &none);
    void *block = bins_allocate(&heap, 1);
    assert_non_null(block);
    bins_release(&heap, block);
    assert_int_equal(bins_release_checked(&heap, block), BINS_NOT_IN_USE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_small_size_has_a_bin),
        cmocka_unit_test(each_larger_bin_holds_its_first_and_last_size),
        cmocka_unit_test(the_smallest_heap_has_96_aligned_bytes),
        cmocka_unit_test(the_largest_heap_is_one_word_under_2_gib),
        cmocka_unit_test(no_huge_request_wraps_round),
        cmocka_unit_test(every_alignment_under_2_gib_is_served),
        cmocka_unit_test(a_fence_spans_nearly_2_gib),
        cmocka_unit_test(memory_is_added_as_far_as_the_last_bin),
        cmocka_unit_test(added_memory_is_refused_for_its_first_fault),
        cmocka_unit_test(the_count_of_refusals_stops_at_its_limit),
        cmocka_unit_test(hooks_may_all_be_null),
    };
    return cmocka_run_group_tests(tests, map_memory, NULL);
}
