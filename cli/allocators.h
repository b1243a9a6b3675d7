/* The built-in allocators, as allocators.list names them. */
#ifndef CLI_ALLOCATORS_H
#define CLI_ALLOCATORS_H

#include "cli/run.h"

/* Whether the list has this name. */
bool allocators_has(const char *name);

/* The given names, each once, or every allocator if none is given. An unknown name or an
 * unreadable list is an error of the run, and gives NULL. */
GStrv allocators_choose(struct run *run, GStrv names);

/* Their names, with commas between. */
char *allocators_listed(void);

#endif
