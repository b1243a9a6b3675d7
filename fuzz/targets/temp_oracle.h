/* Three real pools over shared roots, each beside its model. Every call here is made on both, and
 * ends the input with a finding if they differ. */
#ifndef HP_TEMP_ORACLE_H
#define HP_TEMP_ORACLE_H

#include "models/temp_model.h"
#include "temp_pool.h"

#define POOLS 3
#define AUXILIARY_ITEMS 6

struct paired_pool {
    struct temp_pool *real;
    struct pool_model model;
};

struct temp_oracle {
    struct paired_pool pools[POOLS];
    struct root_model roots;
};

extern struct temp_oracle temp_oracle;

/* Empty roots, and pools that have yet to be made. */
void oracle_start(void);
/* Writes the model's stacks to the real ones, as their owner may. */
void oracle_publish_roots(void);

/* These three say whether the call was accepted. */
bool oracle_init(struct paired_pool *pool, size_t capacity, size_t slot_bytes);
bool oracle_install(struct paired_pool *pool, uintptr_t address);
bool oracle_lay_out(struct paired_pool *pool, uintptr_t arena, size_t bytes);
/* Makes each call that can be given a NULL. */
void oracle_pass_nulls(struct paired_pool *pool);
void oracle_set_hooks(struct paired_pool *pool, bool auxiliary, bool searches, bool finaliser);

void *oracle_get_next(struct paired_pool *pool);
void *oracle_take(struct paired_pool *pool);
void oracle_collect(struct paired_pool *pool, bool finalise);
void oracle_list(const struct paired_pool *pool, size_t room);

bool oracle_protect(uintptr_t item);
void oracle_release(size_t count);
void oracle_reset(void);

/* For hp_adapter and hp_exact_target. */
const char *oracle_check(void *unused);
uint32_t *oracle_metadata_cell(uint32_t index);
void oracle_judge_damage(void);

#endif
