/* Proves built-in allocators with Frama-C's WP, one function at a time.
 *
 *   framac   runs Frama-C on a private copy of the sources
 *   survey   lists an allocator's functions and clauses, and audits them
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

/* Adds a proof to the run for each allocator and machine model, and prints what it found. */
void prove_allocators(struct run *run, GStrv names, const struct prove_settings *settings);

#endif
