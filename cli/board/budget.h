/* Shares out the RAM and the flash that an exported file may take. */
#ifndef CLI_BOARD_BUDGET_H
#define CLI_BOARD_BUDGET_H

#include "cli/board/export.h"

/* Sets the workspace, and which scripts are in flash. False after a complaint. */
bool budget_share_out(struct export_plan *plan);
/* Names the scripts that will not run, or may not. Returns how many are not in flash. */
guint budget_say_losses(const struct export_plan *plan);

#endif
