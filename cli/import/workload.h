/* Turns the calls that a program made, with their addresses, into steps with names. */
#ifndef CLI_IMPORT_WORKLOAD_H
#define CLI_IMPORT_WORKLOAD_H

#include <glib.h>

#include "fuzz/script/dialect.h"

struct workload {
    struct hp_program program;
    struct hp_error error;
    uint32_t line;           /* of the log, kept up by its reader */
    guint64 peak_bytes;      /* the most ever live, with a header's worth for each block */
    guint64 strangers;       /* releases of blocks whose allocation the log does not show */
    uint32_t first_stranger; /* the line of the first */

    /* Private. */
    GHashTable *live; /* by address */
    GArray *spare_names;
    guint64 live_bytes;
};

void workload_init(struct workload *workload);
void workload_clear(struct workload *workload);

/* `step` is an alloc, zeroed or aligned; an address of 0 is a refusal. These set the error. */
bool workload_allocated(struct workload *workload, struct hp_step step, guint64 address);
bool workload_released(struct workload *workload, guint64 address);
bool workload_resized(struct workload *workload, guint64 from, guint64 bytes, guint64 to);

#endif
