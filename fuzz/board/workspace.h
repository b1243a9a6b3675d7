/* Deals out hp_board.workspace, in place of malloc and mmap. Nothing is given back until the attempt
 * is over. One that asks for too much ends as not run. */
#ifndef HP_BOARD_WORKSPACE_H
#define HP_BOARD_WORKSPACE_H

#include <stdint.h>

void hp_workspace_clear(void);
/* Gives back all that hp_reallocate has given since the mark. */
uint8_t *hp_workspace_mark(void);
void hp_workspace_rewind(uint8_t *mark);

#endif
