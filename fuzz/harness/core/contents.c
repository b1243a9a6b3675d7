#include "fuzz/harness/core/contents.h"

#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/script/random.h"

/* Twice over, so that a whole turn can be read from any starting point. */
static uint8_t tape[2 * HP_TAPE_BYTES];

/* Never 0 or 0xFF, which is what stray writes most often leave. */
void hp_contents_prepare(void)
{
    uint64_t random = 0;
    for (size_t at = 0; at < HP_TAPE_BYTES; at++)
        tape[at] = tape[at + HP_TAPE_BYTES] = (uint8_t)(1 + hp_random(&random) % 254);
}

static size_t turn_length(size_t bytes_left)
{
    return bytes_left < HP_TAPE_BYTES ? bytes_left : HP_TAPE_BYTES;
}

void hp_contents_write(const struct hp_block *block)
{
    for (size_t done = 0; done < block->size && !hp_setup.is_untouched; done += HP_TAPE_BYTES)
        hp_copy(block->address + done, tape + block->pattern, turn_length(block->size - done));
}

/* The first byte that differs from `turn` said over and over, or `bytes`. */
static size_t first_wrong_byte(const uint8_t *memory, const uint8_t *turn, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += HP_TAPE_BYTES) {
        size_t length = turn_length(bytes - done);
        size_t at = hp_first_difference(memory + done, turn, length);
        if (at < length)
            return done + at;
    }
    return bytes;
}

static void expect_bytes(const struct hp_block *block, const uint8_t *turn, size_t bytes,
                         enum hp_rule rule)
{
    size_t at = hp_setup.is_untouched ? bytes : first_wrong_byte(block->address, turn, bytes);
    if (at == bytes)
        return;
    hp_blame(block->address);
    hp_violation(
        rule,
        hp_text("0x%02x in byte %zu of %s", turn[at % HP_TAPE_BYTES], at, hp_block_text(block)),
        hp_text("0x%02x", hp_byte_at(block->address + at)));
}

void hp_contents_check(const struct hp_block *block, size_t bytes, enum hp_rule rule)
{
    expect_bytes(block, tape + block->pattern, bytes, rule);
}

void hp_contents_check_all(void)
{
    for (size_t at = 0, count = hp_setup.is_untouched ? 0 : hp_live.count; at < count; at++) {
        const struct hp_block *block = hp_live.blocks[at];
        if (block->size > HP_TAPE_BYTES ||
            !hp_same(block->address, tape + block->pattern, block->size))
            hp_contents_check(block, block->size, HP_RULE_CONTENTS);
    }
}

void hp_contents_check_zero(const struct hp_block *block)
{
    static const uint8_t zeros[HP_TAPE_BYTES];
    expect_bytes(block, zeros, block->requested, HP_RULE_ZERO_FILL);
}
