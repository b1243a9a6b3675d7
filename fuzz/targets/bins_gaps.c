#include "fuzz/targets/bins_gaps.h"

#include "fuzz/harness/core/arena.h"

static size_t gap_below_piece(size_t piece)
{
    return (size_t)(hp_arena.pieces[piece].start - hp_piece_end(piece - 1));
}

/* The gap starts with a guard, which has to keep any stray write for its rule to find. */
void bins_gap_fill(void)
{
    size_t last = hp_arena.piece_count - 1, bytes = gap_below_piece(last);
    uint8_t *gap = hp_piece_end(last - 1), filler = hp_guard[0];
    for (size_t at = HP_GUARD_BYTES; at < bytes; at++)
        gap[at] = filler;
}

void bins_gaps_expose(void)
{
    for (size_t piece = 1; piece < hp_arena.piece_count; piece++)
        hp_unpoison(hp_piece_end(piece - 1), gap_below_piece(piece));
}

void bins_gaps_hide(void)
{
    for (size_t piece = 1; piece < hp_arena.piece_count; piece++)
        hp_poison(hp_piece_end(piece - 1), gap_below_piece(piece));
}
