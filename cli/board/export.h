/* What goes into the file that `heapproof export` writes. */
#ifndef CLI_BOARD_EXPORT_H
#define CLI_BOARD_EXPORT_H

#include <glib.h>
#include <stdbool.h>

#define EXPORT_FILE "heapproof_board.c"
/* Its first line starts so. */
#define EXPORT_MARK "/* Written by `heapproof export`"

struct exported_script {
    char *name;
    GString *bytes; /* an engine input, or a script less its comments */
    guint64 arena;  /* its bytes */
    bool is_of_corpus;
    bool is_in_flash;
};

struct export_plan {
    const char *built_in; /* or "" */
    const char *ram, *flash, *off;
    bool is_partial;
    guint64 workspace;
    GPtrArray *scripts;
};

#endif
