/* Draws the heap in the terminal. */
#ifndef CLI_FUZZ_TRACE_H
#define CLI_FUZZ_TRACE_H

#include <jansson.h>

/* Prints each of finding_steps with a bar of the heap after it. */
void trace_draw(const json_t *steps);

#endif
