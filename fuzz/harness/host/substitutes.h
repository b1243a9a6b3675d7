/* What an allocator gets in place of some libc functions: its object files have those symbols
 * renamed. An allocator that defines `malloc` itself overrides our weak one, and so stays clear of
 * the malloc that the harness and the sanitizers use. */
#ifndef HP_SUBSTITUTES_H
#define HP_SUBSTITUTES_H

#include <stdbool.h>
#include <stddef.h>

void hp_subject_assert_fail(const char *condition, const char *file, unsigned line,
                            const char *function);
void hp_subject_abort(void);
void hp_subject_exit(int status);
void hp_subject_exit_now(int status);
void hp_subject_exit_at_once(int status);

void *hp_subject_malloc(size_t bytes);
void *hp_subject_calloc(size_t count, size_t size);
void *hp_subject_realloc(void *memory, size_t bytes);
void *hp_subject_reallocarray(void *memory, size_t count, size_t size);
void *hp_subject_aligned_alloc(size_t alignment, size_t bytes);
void *hp_subject_memalign(size_t alignment, size_t bytes);
int hp_subject_posix_memalign(void **memory, size_t alignment, size_t bytes);
size_t hp_subject_malloc_usable_size(void *memory);
void hp_subject_free(void *memory);

/* Whether the allocator has called mmap. */
extern bool hp_subject_has_mapped;

/* What constructors took from the host's heap is part of the state that each input starts from. */
void hp_remember_backing(void);
/* Puts that back as it was, and frees what the last input took and did not give back. */
void hp_restore_backing(void);

#endif
