/* Calls a target's runner and reads its report. See fuzz/engines/protocol.h. */
#ifndef CLI_FUZZ_RUNNER_H
#define CLI_FUZZ_RUNNER_H

#include "cli/fuzz/counters.h"

struct report {
    GPtrArray *records; /* each a GStrv: the kind, then the fields */
    char *output;       /* what the allocator and the sanitizers printed */
    struct hp_counters counters;
};

/* `output` is NULL for the modes that have none. Errors that the runner reports, or its failure to
 * finish, are recorded as errors of the run and give NULL. */
struct report *runner_call(const struct target *target, enum flavour flavour, const char *mode,
                           const char *path, const char *output);
void report_free(struct report *report);

/* The next record of a kind from *index on, or NULL. */
GStrv report_next(const struct report *report, const char *kind, guint *index);
GStrv report_last(const struct report *report, const char *kind);
/* The first field of the last record of a kind, or "". */
const char *report_value(const struct report *report, const char *kind);
/* Prints the notes, each with its file and line. */
void report_say_notes(const struct report *report);

#define EACH_RECORD(record, report, kind)                                                          \
    for (guint record##_index = 0, record##_going = 1; record##_going; record##_going = 0)         \
        for (GStrv(record); ((record) = report_next(report, kind, &record##_index));)

typedef struct report Report;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Report, report_free)

#endif
