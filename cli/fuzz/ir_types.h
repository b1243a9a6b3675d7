/* What the debug information in LLVM assembly says of a variable's type. The variable's own
 * `align` will not do: it has the x86-64 ABI's 16 for arrays, and i386's 4 for 64-bit members. */
#ifndef CLI_FUZZ_IR_TYPES_H
#define CLI_FUZZ_IR_TYPES_H

#include <glib.h>
#include <stdbool.h>

struct ir_variable {
    char *name; /* in the source; free it with g_free */
    guint64 bytes;
    guint64 alignment; /* what the type and its attributes ask for; where in doubt, more */
    bool is_array;
};

/* The metadata among the lines, by number. It points into them. */
GHashTable *ir_types_index(GStrv lines);
/* `number` is that of a global's !dbg. */
struct ir_variable ir_types_variable(GHashTable *index, guint64 number);

#endif
