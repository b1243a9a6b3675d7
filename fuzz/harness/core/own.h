/* The operations that an adapter declares itself. */
#ifndef HP_OWN_H
#define HP_OWN_H

#include "fuzz/script/dialect.h"

/* Returns what is wrong with them, or NULL. */
const char *hp_offer_own_operations(struct hp_dialect *dialect);
void hp_take_own_step(const struct hp_step *step);

#endif
