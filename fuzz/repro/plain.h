/* What the steps of a finding's program are written with. Each goes through the harness's own step
 * loop, which the command copies in after main. */
#ifndef HP_PLAIN_H
#define HP_PLAIN_H

#include <stdint.h>

/* A size that is counted from the arena's, or from the largest request that is served just then. */
struct hp_plain_size {
    int base;
    uint64_t value;
};
#define arena_plus(bytes) ((struct hp_plain_size){2, bytes})
#define arena_minus(bytes) ((struct hp_plain_size){3, bytes})
#define largest_plus(bytes) ((struct hp_plain_size){4, bytes})
#define largest_minus(bytes) ((struct hp_plain_size){5, bytes})

struct hp_plain_size hp_plain_number(uint64_t number);
struct hp_plain_size hp_plain_itself(struct hp_plain_size size);
#define HP_OPERAND(x)                                                                              \
    _Generic((x), struct hp_plain_size : hp_plain_itself, default : hp_plain_number)(x)

typedef uint32_t block;

/* Settings for init come before this. */
void start_heap(uint64_t arena_bytes, uint32_t offset, uint32_t dirt);
block hp_plain_step(int code, const struct hp_plain_size *operands);
/* Ends every block, and makes the last checks. Returns 0. */
int finish_heap(void);

#endif
