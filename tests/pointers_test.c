/* The proofs trust the pointer layer, so it is tested: by itself, and under the largest heaps. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <sys/mman.h>

#include <cmocka.h>

#include "handle_heap.h"
#include "pascal_heap.h"
#include "pointers.h"
#include "ring_heap.h"

#define LARGEST_HEAP ((size_t)TAG_MAX_WORDS * TAG_WORD_BYTES)
#define MAPPED (32 * LARGEST_HEAP) /* a pool's arena has no limit */
#define NEARLY_ALL (LARGEST_HEAP - 256)

static char *memory;

/* Only the pages that a test touches come to exist. */
static int map_memory(void **state)
{
    (void)state;
    memory = mmap(NULL, MAPPED, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED || mprotect(memory, LARGEST_HEAP, PROT_READ | PROT_WRITE) != 0;
}

static void expect_flat(size_t index)
{
    void *pointer = pointer_to(cells_from(memory, 0), index);
    assert_int_equal((uintptr_t)pointer, (uintptr_t)memory + index * sizeof(heap_cell));
    assert_int_equal(address_of(pointer), (uintptr_t)pointer);
}

static void every_bit_of_an_index_counts(void **state)
{
    (void)state;
    for (size_t power = 1; power <= MAPPED / sizeof(heap_cell); power *= 2) {
        expect_flat(power - 1);
        expect_flat(power);
    }
}

static void cells_start_after_the_bytes_skipped(void **state)
{
    (void)state;
    for (size_t skip = 0; skip < TAG_WORD_BYTES; skip++)
        assert_ptr_equal(cells_from(memory + TAG_WORD_BYTES - skip, skip), memory + TAG_WORD_BYTES);
}

static void the_largest_pascal_heap_serves_its_top(void **state)
{
    (void)state;
    struct pascal_heap heap;
    assert_int_equal(pascal_init(&heap, memory, LARGEST_HEAP), TAG_OK);
    assert_ptr_equal(pascal_end(&heap), memory + LARGEST_HEAP);
    char *low = pascal_new(&heap, NEARLY_ALL).block, *high = pascal_new(&heap, 8).block;
    assert_ptr_equal(high, low + NEARLY_ALL + 16);
    assert_int_equal(pascal_release(&heap, high), TAG_OK);
}

static void the_largest_ring_heap_serves_its_top(void **state)
{
    (void)state;
    struct ring_heap heap;
    assert_int_equal(ring_init(&heap, memory, LARGEST_HEAP), TAG_OK);
    char *low = ring_allocate(&heap, NEARLY_ALL).block, *high = ring_allocate(&heap, 8).block;
    assert_ptr_equal(high, low + NEARLY_ALL + 16);
    assert_int_equal(ring_free(&heap, high), TAG_OK);
}

static void the_largest_handle_heap_serves_its_top(void **state)
{
    (void)state;
    struct handle_heap heap;
    assert_int_equal(handle_init(&heap, memory, LARGEST_HEAP), HANDLE_OK);
    assert_int_equal(handle_new(&heap, NEARLY_ALL).status, HANDLE_OK);
    handle_id high = handle_new(&heap, 8).value;
    assert_ptr_equal(handle_inspect(&heap, high).data, memory + NEARLY_ALL);
    assert_int_equal(handle_recover(&heap, memory + NEARLY_ALL), high);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_bit_of_an_index_counts),
        cmocka_unit_test(cells_start_after_the_bytes_skipped),
        cmocka_unit_test(the_largest_pascal_heap_serves_its_top),
        cmocka_unit_test(the_largest_ring_heap_serves_its_top),
        cmocka_unit_test(the_largest_handle_heap_serves_its_top),
    };
    return cmocka_run_group_tests(tests, map_memory, NULL);
}
