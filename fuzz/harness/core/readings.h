/* The allocator's statistics as they were last read, for the rules that go by them. */
#ifndef HP_READINGS_H
#define HP_READINGS_H

#include <heapproof.h>
#include <stdbool.h>

struct hp_readings {
    struct hp_statistics latest;
    bool are_awake; /* a heap that sets itself up on first use has nothing free until then */
};

extern struct hp_readings hp_readings;

#endif
