/* The text of an exported file. */
#ifndef CLI_BOARD_SOURCE_H
#define CLI_BOARD_SOURCE_H

#include "cli/board/export.h"

/* NULL after a complaint. */
char *source_for_board(const struct export_plan *plan);

#endif
