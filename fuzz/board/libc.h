/* What the harness uses of libc, in an exported file. A board's own may be missing, or take memory
 * from the heap under test. Only memcpy, memmove, memset and memcmp are left to the board, as the
 * compiler itself calls them. */
#ifndef HP_BOARD_LIBC_H
#define HP_BOARD_LIBC_H

#include "fuzz/board/strings.h"

typedef struct hp_no_file FILE;

/* hp_vformat goes by the width alone. */
#define PRIu32 "u"
#define PRIx32 "x"
#define PRIu64 "llu"
#define PRIx64 "llx"
#define PRIxPTR "zx"

#define memcpy(to, from, bytes) __builtin_memcpy(to, from, bytes)
#define memcmp(left, right, bytes) __builtin_memcmp(left, right, bytes)
#define memset(to, byte, bytes) __builtin_memset(to, byte, bytes)
#define strlen(text) hp_span(text, "", false)
#define strspn(text, set) hp_span(text, set, true)
#define strcspn(text, set) hp_span(text, set, false)
#define strchr(text, character) hp_find_character(text, character)
#define strcmp(left, right) hp_compare_texts(left, right, SIZE_MAX, false)
#define strcasecmp(left, right) hp_compare_texts(left, right, SIZE_MAX, true)
#define strncasecmp(left, right, most) hp_compare_texts(left, right, most, true)
#define isdigit(character) hp_is_digit_in(character, 10)
#define isxdigit(character) hp_is_digit_in(character, 16)
#define isalnum(character) hp_is_digit_in(character, 36)
#define isalpha(character) hp_is_letter(character)
#define snprintf(...) hp_format(__VA_ARGS__)
#define vsnprintf(...) hp_vformat(__VA_ARGS__)

/* The harness's memory goes all at once, after each script. */
#define reallocarray(memory, count, size) hp_reallocate(memory, count, size)
#define free(memory) ((void)(memory))
#define _Exit(status) hp_give_up("the harness has ended")

#endif
