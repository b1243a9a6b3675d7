/* The uses that Dress's paper shows for the handle heap: lists, a handle to a block of handles, a
 * dynamic array and data overlays, all in one small arena.
 *
 *     cc -Ialloc examples/handle_lists.c alloc/handle_heap.c alloc/handle_lists.c */
#include "handle_lists.h"

#include <stdio.h>
#include <stdlib.h>

#define ARENA_BYTES 1024
#define TABLE_ITEMS 100 /* two such overlays fit the arena, and three do not */

static struct handle_heap heap;

static void expect(const char *what, size_t seen, size_t wanted)
{
    printf("%s: %zu\n", what, seen);
    if (seen != wanted) {
        fprintf(stderr, "%s should be %zu\n", what, wanted);
        exit(EXIT_FAILURE);
    }
}

static void must(enum handle_status status)
{
    if (status != HANDLE_OK)
        expect("a call's status", status, HANDLE_OK);
}

static handle_id changed(struct handle_list_result result)
{
    must(result.status);
    return result.list;
}

static uint32_t item(handle_id list, size_t index)
{
    struct handle_result result = handle_load(&heap, list, index);
    must(result.status);
    return result.value;
}

/* Sorts numbers into lists by their remainders. The lists grow in turn, so they keep moving. */
static void lists_in_a_list(void)
{
    handle_id lists = changed(handle_array_put(&heap, HANDLE_NONE, 2, HANDLE_NONE));
    for (uint32_t number = 1; number <= 30; number++) {
        handle_id list = changed(handle_list_append(&heap, item(lists, number % 3), number));
        must(handle_store(&heap, lists, number % 3, list));
    }
    handle_id multiples = item(lists, 0);
    expect("multiples of 3", handle_list_length(&heap, multiples), 10);
    multiples = changed(handle_list_remove(&heap, multiples, 9));
    expect("the place of 12 once 9 is removed", handle_list_find(&heap, multiples, 12).value, 2);

    size_t sum = 0;
    while (lists != HANDLE_NONE) {
        struct handle_list_result outer = handle_list_pop(&heap, lists);
        lists = changed(outer);
        for (handle_id list = outer.item; list != HANDLE_NONE;) {
            struct handle_list_result inner = handle_list_pop(&heap, list);
            list = changed(inner);
            sum += inner.item;
        }
    }
    expect("the sum of all that was popped", sum, 30 * 31 / 2 - 9);
    expect("handles left", handle_count(&heap), 0);
}

/* Counts numbers by their steps to 1 under Collatz's rule, not knowing how many the most are. */
static void dynamic_array(void)
{
    handle_id counts = HANDLE_NONE;
    for (uint32_t start = 1; start <= 30; start++) {
        size_t steps = 0;
        for (uint32_t number = start; number != 1; steps++)
            number = number % 2 ? 3 * number + 1 : number / 2;
        uint32_t so_far = steps < handle_list_length(&heap, counts) ? item(counts, steps) : 0;
        counts = changed(handle_array_put(&heap, counts, steps, so_far + 1));
    }
    expect("the most steps", handle_list_length(&heap, counts) - 1, 111);
    expect("numbers that take 7 steps", item(counts, 7), 3);
    must(handle_release(&heap, counts));
}

static size_t loads;

/* Looks in the table of a factor's multiples, and loads that table if it is not in the heap. */
static uint32_t multiple(handle_id *overlay, uint32_t factor, uint32_t index)
{
    struct handle_overlay_result open =
        handle_overlay_open(&heap, *overlay, TABLE_ITEMS * sizeof(uint32_t));
    must(open.status);
    *overlay = open.overlay;
    uint32_t *table = open.data;
    if (open.must_load) {
        for (uint32_t at = 0; at < TABLE_ITEMS; at++)
            table[at] = factor * at;
        loads++;
    }
    uint32_t value = table[index];
    must(handle_overlay_close(&heap, *overlay));
    return value;
}

static void overlays(void)
{
    handle_id sevens = HANDLE_NONE;
    handle_id eights = HANDLE_NONE;
    handle_id nines = HANDLE_NONE;
    expect("7 times 6", multiple(&sevens, 7, 6), 42);
    expect("8 times 99", multiple(&eights, 8, 99), 792);
    expect("9 times 9", multiple(&nines, 9, 9), 81);
    expect("the sevens were purged", handle_inspect(&heap, sevens).state == HANDLE_PURGED, true);
    expect("8 times 50, from a table that has moved", multiple(&eights, 8, 50), 400);
    expect("loads so far", loads, 3);
    expect("7 times 11", multiple(&sevens, 7, 11), 77);
    expect("loads in all", loads, 4);
}

int main(void)
{
    static _Alignas(8) unsigned char arena[ARENA_BYTES];
    must(handle_init(&heap, arena, sizeof arena));
    lists_in_a_list();
    dynamic_array();
    expect("bytes free", handle_space(&heap), ARENA_BYTES);
    overlays();
    expect("the walker's broken rule", handle_check(&heap).broken, HANDLE_SOUND);
    return EXIT_SUCCESS;
}
