/* Where things are. Every path is absolute. */
#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include <glib.h>
#include <stdbool.h>

/* The folder of allocators.list, alloc/, fuzz/ and the other sources that are used at run time:
 * HEAPPROOF_ROOT, else ../share/heapproof or .. from the executable. */
const char *paths_root(void);

/* Whether the root is a source tree, as opposed to an installed copy. */
bool paths_in_checkout(void);

/* The folder of the project's own provers: HEAPPROOF_PROVERS, else ../lib/heapproof/provers or
 * ../build/provers from the executable. NULL if there is none. Free it with g_free. */
char *paths_provers(void);

/* HEAPPROOF_CACHE, else build/cache in a checkout, else heapproof in the XDG cache folder. If
 * that cannot be written, a folder that lasts as long as this process. */
const char *paths_cache(void);

/* The files under the root that match a pattern such as "alloc/pascal_*.c": sorted, and relative
 * to the root. Only the last part of the pattern may hold wildcards. */
GStrv paths_matching(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* A file as named from the top of the current folder's git repository; NULL if it is not in there. */
char *paths_in_repository(const char *file);

/* Replaces a scratch file, with no wait for the disk. */
bool paths_overwrite(const char *path, const char *text, GError **error);

/* Removes a file, or a folder with all that it holds. Links are not followed. */
void paths_remove(const char *path);

#endif
