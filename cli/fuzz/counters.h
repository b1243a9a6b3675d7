/* The counters that a target's processes keep in shared files. */
#ifndef CLI_FUZZ_COUNTERS_H
#define CLI_FUZZ_COUNTERS_H

#include "cli/fuzz/target.h"
#include "fuzz/harness/core/counters.h"

/* Makes a file of zeroed counters and names it in the process's environment. */
bool counters_share(const struct target *target, struct process *process, const char *path);
/* Adds what the file holds to `sum`. */
void counters_add_file(struct hp_counters *sum, const char *path);
/* A campaign's entry in the results, with all that the target and the counters can say. */
json_t *counters_to_json(const struct target *target, const struct hp_counters *counters);
/* For a rule that the campaign had no occasion to check. */
void counters_drop_check(json_t *entry, const char *rule);
/* Lists in the entry the calls that never gave a block, and takes their rules from its checks. */
void counters_note_unserved(json_t *entry, const struct target *target,
                            const struct hp_counters *counters);

#endif
