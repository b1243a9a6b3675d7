/* The whole words of 8 bytes in an arena, from its first aligned byte. */
#ifndef HEAPPROOF_ARENA_WORDS_H
#define HEAPPROOF_ARENA_WORDS_H

/*@
logic integer arena_skip(void *arena) = (8 - address(arena) % 8) % 8;
logic integer arena_words(void *arena, integer bytes) =
    arena == \null || bytes < arena_skip(arena) ? 0 : (bytes - arena_skip(arena)) / 8;
logic heap_cell *first_cell(void *arena) = cells_at(address(arena) + arena_skip(arena));
*/

#endif
