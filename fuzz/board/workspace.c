#include "fuzz/board/workspace.h"

#include "fuzz/board/attempt.h"
#include "fuzz/harness/core/memory.h"

#define PIECE_ALIGNMENT ((size_t)8)

/* The steps and the arena grow up, and all else grows down. */
static struct {
    uint8_t *low, *high;
} unused_room;

void hp_workspace_clear(void)
{
    unused_room.low = hp_board.workspace;
    unused_room.high = hp_board.snapshot - (uintptr_t)hp_board.snapshot % PIECE_ALIGNMENT;
}

uint8_t *hp_workspace_mark(void)
{
    return unused_room.high;
}

void hp_workspace_rewind(uint8_t *mark)
{
    unused_room.high = mark;
}

/* The margin keeps a small overrun of the arena out of the harness's records. */
static void need_room(uint64_t bytes, const char *purpose)
{
    if (bytes + HP_MARGIN > (size_t)(unused_room.high - unused_room.low))
        hp_end_attempt(HP_LOG_NOT_RUN, 0,
                       hp_text("--ram %s has no room for %s", hp_export.ram, purpose));
}

/* A piece has its size in front. */
void *hp_reallocate(void *memory, size_t count, size_t size)
{
    need_room((uint64_t)count * size + 2 * PIECE_ALIGNMENT, "the harness's records of it");
    size_t bytes = count * size, earlier = memory ? ((size_t *)memory)[-1] : 0;
    uint8_t *piece = unused_room.high - bytes - -bytes % PIECE_ALIGNMENT;
    unused_room.high = piece - PIECE_ALIGNMENT;
    ((size_t *)(void *)piece)[-1] = bytes;
    hp_copy(piece, memory, earlier < bytes ? earlier : bytes);
    return piece;
}

/* An attempt has one program, which comes before its arena. So its steps never have to move. */
void hp_program_clear(struct hp_program *program)
{
    *program = (struct hp_program){.steps = (struct hp_step *)(void *)hp_board.workspace};
}

void hp_program_append(struct hp_program *program, struct hp_step step)
{
    need_room(sizeof step, "its steps");
    unused_room.low += sizeof step;
    program->steps[program->count++] = step;
}

/* Only the arena's own start has to be there, and not that of its page. */
uint8_t *hp_map_arena(size_t room)
{
    (void)room;
    uintptr_t page = (uintptr_t)unused_room.low + HP_MARGIN - hp_now.program->arena.offset;
    page += -page % (HP_MAX_OFFSET + 1);
    hp_arena_reaches((const uint8_t *)(page + hp_now.program->arena.offset));
    return (uint8_t *)page;
}

void hp_arena_reaches(const uint8_t *end)
{
    size_t reached = (size_t)(unused_room.low - hp_board.workspace);
    size_t wanted = (uintptr_t)end - (uintptr_t)hp_board.workspace;
    if (wanted <= reached)
        return;
    need_room(wanted - reached, "its arena");
    unused_room.low += wanted - reached;
}
