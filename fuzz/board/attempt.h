/* An attempt stands in for a process: it starts from restored variables, and can be ended from anywhere.
 * What it leaves in hp_now and the like can be read until the next one. */
#ifndef HP_BOARD_ATTEMPT_H
#define HP_BOARD_ATTEMPT_H

#include "fuzz/board/board.h"

struct hp_ending {
    const char *status; /* from log.h */
    uint32_t line;
    const char *cause;
};

/* Configures the harness, and runs `body`. The status is NULL if that returns. */
struct hp_ending hp_attempt(void (*body)(void));
_Noreturn void hp_end_attempt(const char *status, uint32_t line, const char *cause);

#endif
