/* C++'s operator new and operator delete, on top of functions like malloc and free. Before including
 * this, define OBTAIN(alignment, bytes), GIVE_BACK(memory), OPERATOR_NAME(symbol) and
 * OPERATOR_STRENGTH, which is weak for an allocator that may bring its own. */
#ifndef HP_OPERATORS_H
#define HP_OPERATORS_H

#include <stddef.h>

/* std::__throw_bad_alloc, of libstdc++. */
__attribute__((weak)) void _ZSt17__throw_bad_allocv(void);

static void *operator_aligned_new_or_null(size_t bytes, size_t alignment)
{
    return OBTAIN(alignment < sizeof(void *) ? sizeof(void *) : alignment, bytes ? bytes : 1);
}

static void *operator_aligned_new(size_t bytes, size_t alignment)
{
    void *memory = operator_aligned_new_or_null(bytes, alignment);
    if (!memory && _ZSt17__throw_bad_allocv)
        _ZSt17__throw_bad_allocv();
    return memory;
}

static void *operator_new_or_null(size_t bytes)
{
    return operator_aligned_new_or_null(bytes, 2 * sizeof(void *));
}

static void *operator_new(size_t bytes)
{
    return operator_aligned_new(bytes, 2 * sizeof(void *));
}

static void operator_delete(void *memory)
{
    GIVE_BACK(memory);
}

/* Each ignores the operands that it has no use for. */
#define HP_OPERATOR(symbol, kind)                                                                  \
    extern __typeof__(operator_##kind) OPERATOR_NAME(symbol) OPERATOR_STRENGTH                     \
        __attribute__((alias("operator_" #kind)));
#include "fuzz/link/operators.def"
#undef HP_OPERATOR

#endif
