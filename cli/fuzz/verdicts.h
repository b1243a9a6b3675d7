/* A verdict for each script of a replay. */
#ifndef CLI_FUZZ_VERDICTS_H
#define CLI_FUZZ_VERDICTS_H

#include "cli/fuzz/runner.h"

struct verdicts {
    unsigned passed, failed, incomplete;
    json_t *listed; /* each {script, status, cause}, but for a corpus's inputs that did not fail */
};

/* Reads a reply to `judge`. A script that checked nothing is an error of the run. */
struct verdicts verdicts_give(struct run *run, const struct reply *reply, bool is_folder);

#endif
