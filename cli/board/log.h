/* What a board has printed, as results. */
#ifndef CLI_BOARD_LOG_H
#define CLI_BOARD_LOG_H

#include "cli/run.h"

/* Whether `report` takes the operand as a log, and not as a folder of results. */
bool board_log_is_at(const char *path);
/* All that keeps the log from being a whole run is an error of `run`. Pass each finding that is kept
 * to board_finding_save. */
json_t *board_log_results(struct run *run, const char *path);

#endif
