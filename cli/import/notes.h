/* The ways in which a script may differ from what the program did. Each is told to the user. */
#ifndef CLI_IMPORT_NOTES_H
#define CLI_IMPORT_NOTES_H

#include <glib.h>
#include <stdint.h>

enum note_kind {
    NOTE_STRANGER,
    NOTE_ROUNDED_ALIGNMENT,
    NOTE_REFUSED_ALIGNMENT,
    NOTE_VALLOC,
    NOTE_INTERLEAVED,
    NOTE_UNPAIRED,
    NOTE_NO_RESULT,
    NOTE_NO_CALL,
    NOTE_LATE_RELEASE,
    NOTE_RESTART,
    NOTE_CUT_CALL,
    NOTE_CUT_LINE,
    NOTE_COUNT
};

struct note {
    guint64 count;
    uint32_t first_line;
};

void note_add(struct note *note, uint32_t line);
const char *note_text(enum note_kind kind);

#endif
