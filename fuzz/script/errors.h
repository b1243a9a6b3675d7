/* The two ways to fail: bad input is refused with its cause, and a failure of the system is final. */
#ifndef HP_ERRORS_H
#define HP_ERRORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HP_GAVE_UP 2

struct hp_error {
    uint32_t line; /* 0 when the cause is the whole file */
    char cause[240];
};

/* Sets the error and returns false. */
bool hp_refuse(struct hp_error *error, uint32_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Ends the process with status 2, after a failure of the system that errno describes. */
_Noreturn void hp_give_up(const char *what);
/* realloc for an array, which gives up when memory has run out. */
void *hp_reallocate(void *memory, size_t count, size_t size);

#endif
