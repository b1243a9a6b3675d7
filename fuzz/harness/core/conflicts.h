/* The caller's side of HP_THREAD_SAFE: which steps may overlap. */
#ifndef HP_CONFLICTS_H
#define HP_CONFLICTS_H

#include "fuzz/script/dialect.h"

/* Takes in what the adapter declares. Returns what is wrong with it, or NULL. */
const char *hp_declare_overlaps(struct hp_dialect *dialect);
/* Whether .also_thread_safe has this name. */
bool hp_is_declared_safe(const char *name);

/* With any other, as things stand. */
bool hp_may_overlap(const struct hp_step *step);
/* Whether the step has to wait until the other has returned. */
bool hp_conflict(const struct hp_step *step, const struct hp_step *under_way);
/* Whether both release one block, and the heap is declared to notice that. */
bool hp_may_release_again(const struct hp_step *step, const struct hp_step *under_way);
/* Before calls begin to overlap. */
void hp_begin_sharing(void);

#endif
