/* Prints the records of log.h. */
#ifndef HP_BOARD_RECORDS_H
#define HP_BOARD_RECORDS_H

#include "fuzz/board/attempt.h"

/* The fields end with NULL. */
void hp_log(const char *kind, ...) __attribute__((sentinel));
const char *hp_log_number(uint64_t number);

struct hp_tally {
    uint64_t steps, served, refused, skipped;
};

/* That of hp_now. */
void hp_log_finding(void);
struct hp_tally hp_tally_so_far(void);
/* Ends hp_board.script. */
void hp_log_result(struct hp_ending ending, struct hp_tally tally);

#endif
