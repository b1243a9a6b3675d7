/* The one way in which a build may choose code that is not proved: a compiler's bit scan as the
 * whole body of a function, in place of portable code that is proved to do the same.
 *
 *     #if !defined(X_PORTABLE_SCAN) && !defined(__FRAMAC__) && defined(...)
 *     #define X_BUILTIN_SCAN
 *     #endif
 *
 *     static inline uint32_t NAME(uint32_t bits)
 *     {
 *     #ifdef X_BUILTIN_SCAN
 *         STATEMENT
 *     #else
 *         ...
 *     #endif
 *     }
 */
#ifndef CLI_PROVE_BUILTINS_H
#define CLI_PROVE_BUILTINS_H

#include <glib.h>
#include <stdbool.h>

struct builtin {
    const char *name, *statement;
    const char *contract;  /* which the statement meets, as Frama-C prints it */
    const char *predicate; /* the definition that the contract uses, or "" */
};

struct choice {
    const struct builtin *builtin;
    const char *file;
    unsigned line;        /* of the function's heading */
    unsigned switch_line; /* of the #if, in the same file */
    char *opt_out;        /* the macro with which every build gets the portable code */
};

/* An array of struct choice; the arguments are as for branches_find. It is empty if the sources
 * make any other use of those macros or builtins. */
GArray *builtins_find(GStrv files, GStrv texts, GStrv decided);

/* Whether the function has the builtin's contract, no more and no less. See outline.h. */
bool builtins_fit(const struct builtin *builtin, const GPtrArray *outline, const char *function);

#endif
