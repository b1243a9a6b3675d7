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
    FINDING_SITE,
    FINDING_CAUSE,
    FINDING_EXPECTED,
    FINDING_SEEN,
    FINDING_STANDING, /* new, known or off */
    FINDING_ENTRY
};

/* The steps of a reply as the results have them, each with its outcome and live blocks. */
json_t *finding_steps(const struct reply *reply);

/* Records and prints the reply's finding, whose input is the file `script`. One that the run has
 * already is only counted. */
void finding_record(const struct target *target, const struct reply *reply, const char *script,
                    const char *engine, bool known);

/* Shrinks an input and replays the result, which is left in `script`. NULL after an error. */
struct reply *finding_shrink(const struct target *target, const char *input, const char *script);

#endif
