/* Running stored inputs, with no engine. */
#ifndef CLI_FUZZ_REPLAY_H
#define CLI_FUZZ_REPLAY_H

#include "cli/fuzz/target.h"

struct replay_options {
    gboolean trace;
    gboolean shrink;
    gboolean coverage;
};

/* Runs a script, an input or a folder of them, and adds that to the results. True if it passed. */
bool replay_path(struct target *target, const char *path, struct replay_options options);

#endif
