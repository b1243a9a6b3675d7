/* The program's variables as they were at the start. With no process to throw away, putting them
 * back is what gives each script a fresh allocator and a fresh harness. */
#ifndef HP_BOARD_STATE_H
#define HP_BOARD_STATE_H

#include <stddef.h>

/* Returns what is wrong with the user's ranges, or NULL. */
const char *hp_take_snapshot(void);
void hp_restore_snapshot(void);
size_t hp_variable_bytes(void);

#endif
