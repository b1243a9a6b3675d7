/* Findings that a run goes on past. */
#ifndef CLI_FUZZ_KNOWN_H
#define CLI_FUZZ_KNOWN_H

#include "cli/fuzz/target.h"

#define KNOWN_OPTION_ENTRY(paths)                                                                  \
    {                                                                                              \
        "known", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &(paths),                                      \
            "A script, or a folder of them, whose finding does not fail the run", "PATH"           \
    }

/* From now on, the target's processes go on past the next finding that this input gives. It is
 * `finding` in the results. False if no more can be kept, or after an error of the run. */
bool known_ignore(const struct target *target, const char *input, const json_t *finding);
/* Replays what the user gave as known, and records and ignores what still fails as it did. What now
 * fails in another way is a new finding. `paths` may be NULL. */
bool known_accept(const struct target *target, GStrv paths);

#endif
