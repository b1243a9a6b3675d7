/* The words after `--`. */
#ifndef CLI_FUZZ_FLAGS_H
#define CLI_FUZZ_FLAGS_H

#include <glib.h>
#include <stdbool.h>

/* The object or static library that the word at `index` brings into the link, or NULL. */
char *flags_ready_made(GStrv flags, guint index);

/* Whether it holds what the compiler makes for link-time optimisation. */
bool flags_is_bitcode(const char *path);

/* In fuzz/link/: the compiler's flags for points of interruption, and objcopy's names. */
#define FLAGS_POINTS "points.flags"
#define FLAGS_POINT_NAMES "points.txt"
/* Goes before the user's flags, so that a -std among them wins. */
#define FLAGS_CXX_STANDARD "-std=gnu++17"

bool flags_is_cxx_source(const char *path);
/* False for a flag that is only for the other language. */
bool flags_suit(const char *flag, bool is_cxx);

#endif
