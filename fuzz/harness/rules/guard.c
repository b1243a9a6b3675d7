/* The bytes just outside the arena stay as they are, even where no sanitizer watches. */
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/setup.h"

static void check_guard(const uint8_t *start, size_t bytes)
{
    size_t at = hp_first_difference(start, hp_guard, bytes);
    if (at < bytes)
        hp_violation(HP_RULE_GUARD, hp_text("no write outside the %zu bytes given", hp_arena.total),
                     hp_text("0x%02x written at %s", hp_byte_at(start + at), hp_place(start + at)));
}

static void check_guards(const struct hp_call *call)
{
    (void)call;
    size_t last = hp_arena.piece_count - 1;
    check_guard(hp_arena.start - HP_GUARD_BYTES, HP_GUARD_BYTES);
    for (size_t at = 0; at < last; at++) {
        size_t hole = (size_t)(hp_arena.pieces[at + 1].start - hp_piece_end(at));
        check_guard(hp_piece_end(at), hole < HP_GUARD_BYTES ? hole : HP_GUARD_BYTES);
    }
    check_guard(hp_piece_end(last), HP_GUARD_BYTES);
}

static bool guard_applies(void)
{
    return !hp_setup.is_untouched;
}

const struct hp_rule_code hp_guard_rule = {.applies = guard_applies,
                                           .on = {[HP_ON_OPENED] = check_guards,
                                                  [HP_ON_STEP] = check_guards,
                                                  [HP_ON_DAMAGE] = check_guards,
                                                  [HP_ON_CLOSED] = check_guards}};
