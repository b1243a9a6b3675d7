/* WP cannot forbid a read of valid memory, so here the arena and the fields that calls change are
 * poisoned whenever the lock is free. Every call is made, served and refused. */
#include <sanitizer/asan_interface.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "bins_heap.h"
#include "handle_lists.h"
#include "ring_heap.h"

static uint64_t arena[128];
static struct ring_heap ring;
static struct handle_heap handles;
static struct bins_heap bins;
static unsigned turns;

/* All but the hooks, which a call needs in order to take the lock. */
static void mark(void (*how)(const volatile void *start, size_t bytes))
{
    how(arena, sizeof arena);
    how(&ring.tags, offsetof(struct tag_heap, on_misuse));
    how(&ring.anchor, offsetof(struct ring_heap, lock) - offsetof(struct ring_heap, anchor));
    how(&handles, offsetof(struct handle_heap, lock));
    how(&bins, offsetof(struct bins_heap, hooks));
    how(&bins.first, sizeof bins - offsetof(struct bins_heap, first));
}

static void lock(void *context)
{
    (void)context;
    assert_true(__asan_address_is_poisoned(arena));
    mark(__asan_unpoison_memory_region);
    turns++;
}

static void unlock(void *context)
{
    (void)context;
    assert_false(__asan_address_is_poisoned(arena));
    mark(__asan_poison_memory_region);
}

static int start(void **state)
{
    (void)state;
    mark(__asan_unpoison_memory_region);
    turns = 0;
    return 0;
}

static void call_ring_with(void *pointer, size_t bytes)
{
    struct tag_span spans[4];
    ring_set_waste(&ring, bytes);
    ring_free(&ring, ring_allocate_zeroed(&ring, 1, bytes).block);
    ring_free(&ring, ring_allocate_aligned(&ring, 32, bytes).block);
    ring_allocate_aligned(&ring, 3, bytes);
    ring_usable_size(&ring, pointer);
    void *resized = ring_resize(&ring, pointer, bytes).block;
    ring_free(&ring, resized ? resized : pointer);
    ring_list(&ring, TAG_FORWARD, spans, 4);
    ring_statistics(&ring);
    assert_int_equal(ring_check(&ring).broken, TAG_SOUND);
}

static void the_ring_heap_is_touched_only_under_its_lock(void **state)
{
    (void)state;
    assert_int_equal(ring_init(&ring, arena, sizeof arena), TAG_OK);
    ring_on_lock(&ring, lock, unlock, NULL);
    unlock(NULL);
    for (size_t bytes = 1; bytes <= 4 * sizeof arena; bytes *= 4) {
        void *block = ring_allocate(&ring, 24).block;
        assert_non_null(ring_allocate(&ring, 8).block);
        call_ring_with(block, bytes);
        call_ring_with(block, bytes);
        call_ring_with(NULL, bytes);
        call_ring_with(&turns, bytes);
    }
    assert_int_equal(turns, 7 * (2 + 4 * 12));
}

static void call_handles_with(handle_id handle, size_t bytes)
{
    handle_store(&handles, handle, 0, handle_load(&handles, handle, 0).value);
    handle_recover(&handles, handle_inspect(&handles, handle).data);
    handle_set_tag(&handles, handle, 1);
    handle_resize(&handles, handle, bytes);
    handle_lock(&handles, handle);
    handle_release(&handles, handle);
    handle_unlock(&handles, handle);
    handle_set_purgeable(&handles, handle, true);
    handle_release(&handles, handle_new(&handles, handle_space(&handles)).value);
    handle_refill(&handles, handle, bytes);
    handle_list_pop(&handles, handle_list_append(&handles, handle, 1).list);
    handle_list_remove(&handles, handle, 1);
    handle_overlay_close(&handles, handle_overlay_open(&handles, handle, bytes).overlay);
    handle_next(&handles, (handle_id)handle_count(&handles) / 2);
    handle_release(&handles, handle);
    assert_int_equal(handle_check(&handles).broken, HANDLE_SOUND);
}

static void the_handle_heap_is_touched_only_under_its_lock(void **state)
{
    (void)state;
    assert_int_equal(handle_init(&handles, arena, sizeof arena), HANDLE_OK);
    handle_on_lock(&handles, lock, unlock, NULL);
    unlock(NULL);
    for (size_t bytes = 1; bytes <= 4 * sizeof arena; bytes *= 4) {
        handle_id handle = handle_new(&handles, 24).value;
        assert_int_equal(handle_new(&handles, 8).status, HANDLE_OK);
        call_handles_with(handle, bytes);
        call_handles_with(handle, bytes);
        call_handles_with(HANDLE_NONE, bytes);
        handle_reset(&handles);
    }
    assert_true(turns > 0);
}

static void call_bins_with(void *pointer, size_t bytes)
{
    struct bins_span spans[4];
    bins_release(&bins, bins_allocate(&bins, bytes));
    bins_release(&bins, bins_allocate_zeroed(&bins, 1, bytes));
    bins_release_checked(&bins, bins_allocate_aligned(&bins, 32, bytes));
    bins_allocate_aligned(&bins, 3, bytes);
    bins_allocate_zeroed(&bins, SIZE_MAX, 2);
    bins_usable_size(&bins, pointer);
    void *resized = bins_resize(&bins, pointer, bytes);
    bins_release_checked(&bins, resized ? resized : pointer);
    bins_list(&bins, spans, 4);
    bins_statistics(&bins);
    assert_int_equal(bins_check(&bins).broken, BINS_SOUND);
}

static void the_bins_heap_is_touched_only_under_its_lock(void **state)
{
    (void)state;
    static const struct bins_hooks hooks = {.lock = lock, .unlock = unlock};
    assert_int_equal(bins_init_reaching(&bins, arena, 512, sizeof arena), BINS_OK);
    bins_set_hooks(&bins, &hooks);
    unlock(NULL);
    assert_int_equal(bins_add(&bins, arena + 64, 8), BINS_TOO_SMALL);
    assert_int_equal(bins_add(&bins, arena, 64), BINS_NOT_ABOVE);
    assert_int_equal(bins_add(&bins, arena + 64, 4 * sizeof arena), BINS_OUT_OF_REACH);
    assert_int_equal(bins_add(&bins, arena + 64, 256), BINS_OK);
    assert_int_equal(bins_add(&bins, arena + 100, 224), BINS_OK);
    for (size_t bytes = 1; bytes <= 4 * sizeof arena; bytes *= 4) {
        void *block = bins_allocate(&bins, 24);
        assert_non_null(bins_allocate(&bins, 8));
        call_bins_with(block, bytes);
        call_bins_with(block, bytes);
        call_bins_with(NULL, bytes);
        call_bins_with(&turns, bytes);
    }
    assert_int_equal(turns, 5 + 7 * (2 + 4 * 14));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(the_ring_heap_is_touched_only_under_its_lock, start),
        cmocka_unit_test_setup(the_handle_heap_is_touched_only_under_its_lock, start),
        cmocka_unit_test_setup(the_bins_heap_is_touched_only_under_its_lock, start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
