#include "cli/import/notes.h"

void note_add(struct note *note, uint32_t line)
{
    if (!note->count++ || line < note->first_line)
        note->first_line = line;
}

const char *note_text(enum note_kind kind)
{
    static const char *const texts[NOTE_COUNT] = {
        [NOTE_STRANGER] = "releases of blocks that the log does not show as live are left out",
        [NOTE_ROUNDED_ALIGNMENT] =
            "an alignment that is no power of two is rounded up, as glibc does",
        [NOTE_REFUSED_ALIGNMENT] =
            "a refused request whose alignment is no power of two is left out",
        [NOTE_VALLOC] = "a page-aligned result with no call is how valgrind logs valloc; its size "
                        "is unknown, so it is written as `aligned 4096 1`",
        [NOTE_INTERLEAVED] = "threads' calls interleave and are paired with the nearest result "
                             "that fits, so two blocks may have swapped lifetimes",
        [NOTE_UNPAIRED] = "threads' calls whose results cannot be told apart are left out",
        [NOTE_NO_RESULT] = "a call whose result the log does not show is left out",
        [NOTE_NO_CALL] = "a refusal whose call the log does not show is left out",
        [NOTE_LATE_RELEASE] = "an address is handed out before its release is logged, as happens "
                              "with threads; the next release is taken to be the older block's",
        [NOTE_RESTART] = "the log starts again, so it joins several runs, or a parent and a child; "
                         "their calls are taken in turn",
        [NOTE_CUT_CALL] = "the log is cut short in this line; what may not be whole is left out",
        [NOTE_CUT_LINE] = "this line has no end, so the log may be cut short"};
    return texts[kind];
}
