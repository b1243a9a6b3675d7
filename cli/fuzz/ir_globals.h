/* Reads and rewrites the global variables in LLVM assembly that has not been optimised. */
#ifndef CLI_FUZZ_IR_GLOBALS_H
#define CLI_FUZZ_IR_GLOBALS_H

#include <glib.h>
#include <stdbool.h>

/* What the x86-64 ABI gives an array, whatever its elements. */
#define IR_ARRAY_ALIGNMENT 16

struct ir_global {
    char *symbol; /* with its @ */
    char *linkage;
    char *type;
    char *value;
    char *attributes; /* each after a comma; without the alignment */
    guint64 alignment;
    guint64 debug_number;
};

/* NULL unless the line defines a writable aggregate that the compiler is free to place, and of
 * which all threads share one. */
struct ir_global *ir_global_read(const char *line);
void ir_global_free(struct ir_global *global);

/* Lines that define the variable `offset` bytes past a multiple of `boundary`. */
char *ir_global_moved(const struct ir_global *global, guint64 offset, guint64 boundary,
                      bool opaque_pointers);
bool ir_has_opaque_pointers(const char *module);

bool ir_declares(const char *line, const char *symbol);
/* The declaration, with no more alignment than 1. */
char *ir_declaration_unaligned(const char *line);
/* The line, with no claim to IR_ARRAY_ALIGNMENT if it is an access: such a one faults if false. */
char *ir_access_relaxed(const char *line);

typedef struct ir_global IrGlobal;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(IrGlobal, ir_global_free)

#endif
