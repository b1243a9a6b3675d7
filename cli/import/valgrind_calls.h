/* The calls that valgrind --trace-malloc=yes prints, in the spellings of all its versions. */
#ifndef CLI_IMPORT_VALGRIND_CALLS_H
#define CLI_IMPORT_VALGRIND_CALLS_H

#include "cli/import/workload.h"

enum call_kind {
    CALL_ALLOCATES,
    CALL_ZEROES,
    CALL_ALIGNS,
    CALL_ALIGNS_STRICTLY, /* refuses an alignment that is no power of two */
    CALL_RESIZES,
    CALL_RESIZES_AND_REPEATS, /* prints its result twice */
    CALL_RELEASES,
    CALL_ASKS_SIZE,
    CALL_REPORTS
};

struct call {
    enum call_kind kind;
    guint64 address;
    guint64 count; /* 1 if the call has none */
    guint64 bytes;
    guint64 alignment;
};

/* Whether the text is meant as a call, known or not, rather than as a message. */
bool call_starts(const char *text);
/* Whether a known call stands anywhere in the text. */
bool call_is_within(const char *text);
/* Moves past a call, or sets the error. */
bool call_read(const char **cursor, struct call *call, struct workload *workload);

bool call_resizes(const struct call *call);
bool call_aligns(const struct call *call);
/* G_MAXUINT64 if the product wraps. */
guint64 call_total_bytes(const struct call *call);
/* Whether some valgrind refuses the call and prints no result. */
bool call_may_fail_silently(const struct call *call);
/* Whether every valgrind refuses it. */
bool call_is_doomed(const struct call *call);

#endif
