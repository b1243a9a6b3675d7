/* Tells heapproof how to call an allocator in C++ that takes its memory from new.
 * Put its own calls in place of those below, then:
 *
 *     heapproof fuzz my_heap.cpp adapter.cpp --keep-going
 *
 * heapproof.h describes every field. Delete what your allocator does not have. */
#include <heapproof.h>
#include <new>

/* Include your allocator's header in place of this. */
struct MyAllocator {
    MyAllocator();
    ~MyAllocator();
    void *allocate(size_t bytes);
    void deallocate(void *block, size_t bytes);
};

static MyAllocator &of(void *heap)
{
    return *static_cast<MyAllocator *>(heap);
}

/* No exception may leave these functions: a refusal is a null pointer. */
static void *init(void *, size_t)
{
    try {
        return new MyAllocator;
    } catch (const std::bad_alloc &) {
        return nullptr;
    }
}

static void *allocate(void *heap, size_t bytes)
{
    try {
        return of(heap).allocate(bytes);
    } catch (const std::bad_alloc &) {
        return nullptr;
    }
}

const struct hp_adapter hp_adapter = {
    .name = "mine", /* reports and baselines tell allocators apart by this */
    .alignment = 8, /* what every block must be aligned to */
    .promises = HP_SURVIVES_BACKING_FAILURE | HP_RETURNS_BACKING,
    .init = init,
    .allocate = allocate,
    .release = [](void *heap, void *block) { of(heap).deallocate(block, hp_requested(block)); },
    .traits = HP_HOST_MEMORY,
    .destroy = [](void *heap) { delete &of(heap); },
};
