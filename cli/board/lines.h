/* Picks the records of fuzz/board/log.h out of whatever a terminal has saved. */
#ifndef CLI_BOARD_LINES_H
#define CLI_BOARD_LINES_H

#include <glib.h>

struct log_record {
    unsigned line;
    GStrv fields; /* the kind first; NULL if the line is damaged, or follows one that is lost */
};

/* An array of struct log_record. Overwrites `bytes`, which needs room for one more. */
GPtrArray *log_records(char *bytes, size_t length);

#endif
