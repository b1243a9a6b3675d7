/* Calls a target's runner and reads its reply. See fuzz/protocol.h. */
#ifndef CLI_FUZZ_RUNNER_H
#define CLI_FUZZ_RUNNER_H

#include "cli/fuzz/counters.h"

struct reply {
    GPtrArray *records; /* each a GStrv: the kind, then the fields */
    char *output;       /* what the allocator and the sanitizers printed */
    struct hp_counters counters;
};

/* `output` is NULL for the modes that have none. Errors that the runner reports, or its failure to
 * finish, are recorded as errors of the run and give NULL. */
struct reply *runner_call(const struct target *target, enum flavour flavour, const char *mode,
                          const char *path, const char *output);
void reply_free(struct reply *reply);

/* The next record of a kind from *index on, or NULL. */
GStrv reply_next(const struct reply *reply, const char *kind, guint *index);
GStrv reply_last(const struct reply *reply, const char *kind);
/* The first field of the last record of a kind, or "". */
const char *reply_value(const struct reply *reply, const char *kind);
/* "file:line: cause", less a line of 0 or an empty file. */
char *reply_complaint(const char *file, const char *line, const char *cause);
/* Prints the notes, each with its file and line. */
void reply_say_notes(const struct reply *reply);

#define EACH_RECORD(record, reply, kind)                                                           \
    for (guint record##_index = 0, record##_going = 1; record##_going; record##_going = 0)         \
        for (GStrv(record); ((record) = reply_next(reply, kind, &record##_index));)

typedef struct reply Reply;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reply, reply_free)

#endif
