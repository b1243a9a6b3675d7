/* Gives each result in a log of valgrind's to its call.
 *
 * valgrind prints a call as it starts and its result as it ends, and names no thread. In between may
 * come a call that the first hands over to, or the calls of other threads. Some calls print no
 * result, some print it twice, and valloc prints nothing else. */
#ifndef CLI_IMPORT_PAIRING_H
#define CLI_IMPORT_PAIRING_H

#include "cli/import/valgrind_calls.h"

struct result {
    guint64 value;
    bool is_address; /* written with 0x, unlike a size or an early refusal */
};

struct pairing {
    struct workload *workload;

    /* Private. */
    GArray *waiting;      /* oldest first */
    bool just_called;     /* nothing has come since the last of those */
    bool handed_over;     /* a malloc was taken to be the work of a realloc of NULL */
    guint64 handed_bytes; /* by the last such */
};

void pairing_init(struct pairing *pairing, struct workload *workload);
void pairing_clear(struct pairing *pairing);

/* These set the workload's error. */
bool pairing_call(struct pairing *pairing, const struct call *call);
bool pairing_result(struct pairing *pairing, struct result result);
/* For an address that is not 0, but may lack its last digits. */
bool pairing_cut_address(struct pairing *pairing);
bool pairing_end(struct pairing *pairing, bool is_cut);

#endif
