/* C sources as the preprocessor reads them, before any macro is expanded. */
#ifndef CLI_PROVE_C_TEXT_H
#define CLI_PROVE_C_TEXT_H

#include <glib.h>
#include <stdbool.h>

#define DIRECTIVE "^(?:#|%:|\\?\\?=) ?"

/* The lines, joined, without comments and with single spaces. Each is at the index of its first
 * line in the file. */
GStrv c_text_lines(const char *text);

/* Literals and numbers hold no names. Some of the strings are empty. */
GStrv c_text_names(const char *text);

/* Regular expressions on bytes, since a source may be in any encoding. Without a match, there are
 * no groups: NULL. */
bool c_text_matches(const char *pattern, const char *text);
GStrv c_text_groups(const char *pattern, const char *text);
char *c_text_replaced(const char *pattern, const char *text, const char *with);

#endif
