/* Turns the calls that a program made, with their addresses, into steps with names. */
#ifndef CLI_IMPORT_WORKLOAD_H
#define CLI_IMPORT_WORKLOAD_H

#include <glib.h>

#include "cli/import/notes.h"
#include "fuzz/script/dialect.h"

struct workload {
    struct hp_program program;
    struct hp_error error;
    uint32_t line;      /* of the log, kept up by its reader */
    guint64 peak_bytes; /* the most ever live, with a header's worth for each block */
    struct note notes[NOTE_COUNT];

    /* Private. */
    GHashTable *live; /* by address */
    GArray *spare_names;
    guint64 live_bytes;
    guint64 stand_ins;
};

void workload_init(struct workload *workload);
void workload_clear(struct workload *workload);

/* `step` is an alloc, zeroed or aligned; an address of 0 is a refusal. These set the error. */
bool workload_allocated(struct workload *workload, struct hp_step step, guint64 address);
bool workload_released(struct workload *workload, guint64 address);
bool workload_resized(struct workload *workload, guint64 from, guint64 bytes, guint64 to);
/* For an address that is handed out twice. Returns false. */
bool workload_refuse_reuse(struct workload *workload, guint64 address);

bool workload_is_live(const struct workload *workload, guint64 address);
/* Whether the hexadecimal digits of a live block's address start with these, and go on. */
bool workload_has_longer_address(const struct workload *workload, guint64 digits);
/* An address that no program has, for a block whose own is unknown or is taken. */
guint64 workload_stand_in(struct workload *workload);
/* Makes way for the next block at a live block's address. Returns its stand-in. */
guint64 workload_set_aside(struct workload *workload, guint64 address);

/* Counts a note against the current line. */
void workload_note(struct workload *workload, enum note_kind kind);

#endif
