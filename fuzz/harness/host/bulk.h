/* What an allocator gets in place of memset, memcpy and memmove. Given a length that has wrapped,
 * AddressSanitizer may search for minutes, abort, or report only an "unknown-crash". */
#ifndef HP_BULK_H
#define HP_BULK_H

#include <stddef.h>

void *hp_subject_memset(void *to, int value, size_t bytes);
void *hp_subject_memcpy(void *to, const void *from, size_t bytes);
void *hp_subject_memmove(void *to, const void *from, size_t bytes);

/* Such a call with a huge length, in words, if one is under way; else NULL. */
const char *hp_oversized_call(void);
/* Where the latest such call began to touch that many bytes, if they take in `stray`; else `stray`. */
const void *hp_start_of_range(const void *stray, size_t bytes);

#endif
