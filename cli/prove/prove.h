/* Proves built-in allocators, or a user's files, with Frama-C's WP, one function at a time.
 *
 *   framac   runs Frama-C on a private copy of the sources
 *   subject  finds the files to prove; cppflags reads a user's flags for it
 *   survey   lists a subject's functions and clauses, and audits them
 *   shipped  checks that the compiler gets the code that is proved; branches reads #if for it
 *   outline  tells what each function's proof depends on
 *   tasks    runs the proofs that the cache does not have
 *   judge    reads each outcome; wp_log parses WP's messages for it
 *   trust    proofs/trusted.txt
 *   table    proofs/NAME.properties */
#ifndef CLI_PROVE_PROVE_H
#define CLI_PROVE_PROVE_H

#include "cli/run.h"

struct prove_settings {
    GStrv functions; /* prove only these; NULL for all */
    char *goal;      /* prove only clauses with this name or @kind; NULL for all */
    char *machine;   /* NULL for the default */
    char *trust;     /* a user's file of trusted lines, or NULL */
    gboolean full, smoke, no_cache;
    int jobs;    /* 0 for one on each core */
    int timeout; /* seconds for a goal; 0 for what proofs/wp.options says */
};

/* The options that `prove` and `verify` share. */
#define FULL_OPTION_ENTRY(settings)                                                                \
    {                                                                                              \
        "full", 0, 0, G_OPTION_ARG_NONE, &(settings).full,                                         \
            "Prove for both machine models, and run the smoke tests", NULL                         \
    }
#define NO_CACHE_OPTION_ENTRY(settings)                                                            \
    {                                                                                              \
        "no-cache", 0, 0, G_OPTION_ARG_NONE, &(settings).no_cache,                                 \
            "Prove again what the cache has", NULL                                                 \
    }
#define TRUST_OPTION_ENTRY(settings)                                                               \
    {                                                                                              \
        "trust", 0, 0, G_OPTION_ARG_FILENAME, &(settings).trust,                                   \
            "What the proof of your files may take on trust", "FILE"                               \
    }

/* Whether the operands are files, as opposed to names of built-in allocators. */
bool prove_takes_files(GStrv operands);

/* Adds a proof to the run for each machine model, of the files together or of each allocator named
 * (all if there is no operand), and prints what it found. Returns false if nothing could be tried. */
bool prove_operands(struct run *run, GStrv operands, GStrv passed,
                    const struct prove_settings *settings);

#endif
