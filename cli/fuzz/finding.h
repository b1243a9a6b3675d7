/* Turns a finding in a runner's reply into files, an entry in the results, and text. */
#ifndef CLI_FUZZ_FINDING_H
#define CLI_FUZZ_FINDING_H

#include "cli/fuzz/runner.h"

/* The fields of the runner's `finding` record. */
enum finding_field {
    FINDING_RULE = 1,
    FINDING_PROPERTY,
    FINDING_SUMMARY,
    FINDING_STEP,
    FINDING_CALL,
    FINDING_CAUSE,
    FINDING_EXPECTED,
    FINDING_SEEN,
    FINDING_STANDING /* new, off, known to the user, or seen earlier in this run */
};

struct origin {
    const char *engine;
    bool known;
    double seconds; /* from the start of the campaign or the replay */
};

/* Adds the reply's finding, whose input is the file `script`, to the results, and returns it. One
 * that the run has already is only counted. */
json_t *finding_record(const struct target *target, const struct reply *reply, const char *script,
                       struct origin origin);

/* Shrinks an input and replays the result, which is left in `script`. NULL after an error. */
struct reply *finding_shrink(const struct target *target, const char *input, const char *script);

#endif
