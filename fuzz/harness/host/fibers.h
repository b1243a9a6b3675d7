/* The stacks of fuzz/harness/core/platform.h. */
#ifndef HP_FIBERS_H
#define HP_FIBERS_H

/* Calls a function that does not return, on the step loop's stack. */
_Noreturn void hp_fiber_escape(void (*jump)(void));

#endif
