/* What differs between libFuzzer and AFL++. */
#ifndef CLI_FUZZ_ENGINES_H
#define CLI_FUZZ_ENGINES_H

#include "cli/fuzz/target.h"

/* One process of a campaign. All jobs share the corpus, in the way of their engine. */
struct job {
    const struct target *target;
    const char *corpus;
    const char *state; /* a folder for the engine's own files */
    unsigned index;
    unsigned count;
    unsigned seconds;
    guint32 seed;
};

struct engine {
    const char *name;
    enum flavour flavour;
    struct process *(*start)(const struct job *job);
    /* The engine's own measure of coverage so far; 0 if it has not said. */
    guint64 (*features)(const struct process *process);
    const char *feature_words;
    /* Moves what lies in `state` to where it lasts. Also called on what a killed run left. */
    bool (*collect)(const struct job *job, const char *found);
};

#define ENGINE_COUNT 2
extern const struct engine engines[ENGINE_COUNT];

/* The end of a process's log. */
char *engine_log_tail(const struct process *process);

#endif
