/* A finding in a board's log. */
#ifndef CLI_BOARD_FINDING_H
#define CLI_BOARD_FINDING_H

#include "cli/board/session.h"

/* From the fields of a `finding` record. It is printed, and added to the session's results. */
void board_finding_add(struct session *session, GStrv fields);
/* Writes the script of such a finding, once it is clear that the report keeps it. */
void board_finding_save(struct run *run, json_t *finding);

#endif
