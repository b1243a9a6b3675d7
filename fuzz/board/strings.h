/* Strings without libc. libc.h gives these their usual names. */
#ifndef HP_BOARD_STRINGS_H
#define HP_BOARD_STRINGS_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

char *hp_find_character(const char *text, int character);
/* The length of the start of the text whose characters are all in the set, or all out of it. */
size_t hp_span(const char *text, const char *set, bool inside);
int hp_compare_texts(const char *left, const char *right, size_t most, bool in_any_case);
bool hp_is_letter(int character);
bool hp_is_digit_in(int character, int base);

/* As snprintf, for %s, %d, %u, %x and %X. */
int hp_format(char *text, size_t room, const char *format, ...);
int hp_vformat(char *text, size_t room, const char *format, va_list arguments);

#endif
