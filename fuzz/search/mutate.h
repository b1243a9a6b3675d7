/* The mutator that both engines use. It works on steps, so whatever it makes is a valid input. */
#ifndef HP_MUTATE_H
#define HP_MUTATE_H

#include "fuzz/script/dialect.h"

/* Takes in what the campaign has shown so far. */
void hp_learn(struct hp_dialect *dialect, const struct hp_lessons *lessons);

/* Changes the program, perhaps with steps from `donor`, which may be NULL. */
void hp_mutate(const struct hp_dialect *dialect, struct hp_program *program,
               const struct hp_program *donor, uint64_t seed);

struct hp_bytes {
    const uint8_t *data;
    size_t length;
};

/* The same on engine inputs. Bytes that are no input give a new one. `out` may be `input.data`. */
size_t hp_mutate_bytes(const struct hp_dialect *dialect, struct hp_bytes input,
                       struct hp_bytes donor, uint8_t *out, size_t room, uint64_t seed);

#endif
