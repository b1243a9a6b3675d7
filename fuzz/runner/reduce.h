/* Shrinks a failing input against the real allocator, in a process for each attempt. */
#ifndef HP_REDUCE_H
#define HP_REDUCE_H

#include "fuzz/script/program.h"

/* Leaves the program as it is if it gives no new finding. */
void hp_reduce(struct hp_program *program);

#endif
