/* A program as Frama-C prints it, cut into its top-level parts. The print has no macros, comments
 * or line numbers, so it changes only when the meaning may have. */
#ifndef CLI_PROVE_OUTLINE_H
#define CLI_PROVE_OUTLINE_H

#include <glib.h>
#include <stdbool.h>

struct part {
    char *interface; /* a function's contract and heading, or the whole of anything else */
    char *body;      /* of a function; else "" */
    GStrv names;     /* what it declares; none if it bears on every proof, as a lemma does */
    bool ghost;
    bool is_data;   /* a declaration of a variable or a type */
    bool recursive; /* a logic definition that uses itself, or an inductive one */
};

/* An array of struct part, or NULL if the text cannot be cut up. `functions` is the set of all
 * function names. */
GPtrArray *outline_parse(const char *text, GHashTable *functions);

/* The part that holds this function's body, else its declaration, else NULL. */
const struct part *outline_function(const GPtrArray *outline, const char *name);

/* All that the function's proof can depend on: its body, and the interface of every part that it
 * leads to. With an unknown name, what the lemmas depend on. */
char *outline_inputs(const GPtrArray *outline, const char *name);

/* The global variables in that, but for ghosts, with commas between. Some other names may be too. */
char *outline_variables(const GPtrArray *outline, const char *name);

/* How often the identifier occurs outside string literals. */
unsigned outline_count(const char *text, const char *identifier);

#endif
