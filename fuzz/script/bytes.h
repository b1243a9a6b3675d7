/* The engines' form of an input. docs/formats.md describes it. */
#ifndef HP_BYTES_H
#define HP_BYTES_H

#include "fuzz/script/dialect.h"

/* No text in an encoding that we read starts with this byte. */
#define HP_MAGIC 0xB7

/* Writes as many whole steps as fit and returns the length; 0 if not even the arena fits. */
size_t hp_encode(const struct hp_dialect *dialect, const struct hp_program *program, uint8_t *bytes,
                 size_t room);
/* Strict, so that no stored input takes on a new meaning when an operation is added. On failure
 * the program holds the steps before the bad one. */
bool hp_decode(const struct hp_dialect *dialect, const uint8_t *bytes, size_t length,
               struct hp_program *program, struct hp_error *error);

#endif
