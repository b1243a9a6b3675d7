/* Findings that a run goes on past. */
#ifndef CLI_FUZZ_KNOWN_H
#define CLI_FUZZ_KNOWN_H

#include "cli/fuzz/target.h"

#define KNOWN_OPTION_ENTRY(paths)                                                                  \
    {                                                                                              \
        "known", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &(paths),                                      \
            "A script, or a folder of them, whose finding does not fail the run", "PATH"           \
    }

/* From now on, the target's processes ignore the finding that this input gives. */
bool known_ignore(const struct target *target, const char *input);
/* Replays what the user gave as known: records and ignores what still fails. `paths` may be NULL. */
bool known_accept(const struct target *target, GStrv paths);

#endif
