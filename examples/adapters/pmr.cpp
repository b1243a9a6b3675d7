/* heapproof fuzz examples/adapters/pmr.cpp
 *
 * Any std::pmr::memory_resource fits this adapter. Those of libstdc++ are in a library, so they get no
 * sanitizer; a resource of your own does.
 *
 * With `-- -DFAILING_UPSTREAM` this finds a real fault in libstdc++ 12: the pool crashes if its
 * upstream gives a new chunk, and then throws when asked for room to list that chunk. */
#include <heapproof.h>
#include <memory_resource>

#ifdef FAILING_UPSTREAM
#define MORE_PROMISES HP_SURVIVES_BACKING_FAILURE
#else
#define MORE_PROMISES 0
#endif

/* Through this the resource's memory comes from a `new` that heapproof sees, and can make fail. */
static struct Upstream : std::pmr::memory_resource {
    void *do_allocate(size_t bytes, size_t alignment) override
    {
        return ::operator new(bytes, std::align_val_t(alignment));
    }
    void do_deallocate(void *memory, size_t, size_t alignment) override
    {
        ::operator delete(memory, std::align_val_t(alignment));
    }
    bool do_is_equal(const memory_resource &other) const noexcept override
    {
        return this == &other;
    }
} upstream;

using Resource = std::pmr::unsynchronized_pool_resource;
constexpr size_t alignment = 8;

static void *init(void *, size_t)
{
    std::pmr::pool_options options = {.max_blocks_per_chunk = 8 * hp_choose(8),
                                      .largest_required_pool_block = 64 * hp_choose(32)};
    try {
        return new Resource(options, &upstream);
    } catch (const std::bad_alloc &) {
        return nullptr;
    }
}

static void *allocate(void *heap, size_t bytes)
{
    try {
        return static_cast<Resource *>(heap)->allocate(bytes, alignment);
    } catch (const std::bad_alloc &) {
        return nullptr;
    }
}

static void release(void *heap, void *block)
{
    static_cast<Resource *>(heap)->deallocate(block, hp_requested(block), alignment);
}

const struct hp_adapter hp_adapter = {
    .name = "pmr-pool",
    .alignment = alignment,
    .promises = MORE_PROMISES | HP_RETURNS_BACKING,
    .init = init,
    .allocate = allocate,
    .release = release,
    .traits = HP_HOST_MEMORY,
    .destroy = [](void *heap) { delete static_cast<Resource *>(heap); },
    .reset = [](void *heap) { static_cast<Resource *>(heap)->release(); },
};
