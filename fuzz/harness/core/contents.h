/* What live blocks hold. Each holds its own stretch of one endless tape of random bytes, so a
 * check is a plain comparison, and bytes that came from elsewhere are noticed. */
#ifndef HP_CONTENTS_H
#define HP_CONTENTS_H

#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/rules.h"

/* A prime, so that no round distance maps the tape onto itself. */
#define HP_TAPE_BYTES 4093U

static inline uint32_t hp_pattern_start(uint32_t serial)
{
    return serial % HP_TAPE_BYTES * 1531 % HP_TAPE_BYTES;
}

void hp_contents_prepare(void);
void hp_contents_write(const struct hp_block *block);
/* Checks the first `bytes` of a block. */
void hp_contents_check(const struct hp_block *block, size_t bytes, enum hp_rule rule);
void hp_contents_check_all(void);
void hp_contents_check_zero(const struct hp_block *block);

#endif
