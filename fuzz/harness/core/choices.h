/* The answers that hp_choose gives. Each call of a step gets the same ones, in order, and then 0. */
#ifndef HP_CHOICES_H
#define HP_CHOICES_H

#include <stdbool.h>
#include <stdint.h>

#define HP_MOST_CHOICES 32

struct hp_choices {
    uint32_t values[HP_MOST_CHOICES];
    uint32_t count;
    uint32_t next;
    bool has_varied; /* the latest call got an answer other than 0 */
};

extern struct hp_choices hp_choices;

void hp_choices_add(uint64_t value);

#endif
