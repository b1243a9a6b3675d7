/* What the files of this folder share. `heapproof export` defines HP_BOARD_WORKSPACE and hp_export. */
#ifndef HP_BOARD_H
#define HP_BOARD_H

#include <heapproof.h>

#include "fuzz/board/log.h"
#include "fuzz/harness/core/steps.h"

#ifndef HP_BOARD_WORKSPACE
#define HP_BOARD_WORKSPACE 65536
#endif

_Static_assert(SIZE_MAX >= UINT32_MAX && sizeof(int) == 4, "heapproof needs 32 or 64 bits");

struct hp_exported_script {
    const char *name;
    const char *bytes; /* a script or an engine input; NULL if the flash had no room for it */
    uint32_t length;
    bool is_of_corpus;
};

struct hp_export {
    const char *version, *built_in, *ram, *flash, *off;
    bool is_partial; /* a script that is not run does not make the whole incomplete */
    size_t count;
    const struct hp_exported_script *scripts;
};

extern const struct hp_export hp_export;

/* All that outlasts an attempt. Every other variable is restored before each. */
struct hp_board {
    /* From the bottom: the steps, the arena, free room, the harness's records, the snapshot. */
    _Alignas(8) uint8_t workspace[HP_BOARD_WORKSPACE];
    uint8_t *snapshot; /* its lowest byte */
    const struct hp_range *variables;
    size_t range_count;
    uint32_t checksum;
    bool is_running;
    const struct hp_exported_script *script; /* that has begun and has no result yet, or NULL */
    struct {
        struct hp_arena_plan arena;
        size_t bytes;
    } probe;
    uint32_t static_reach;
    bool knows_fresh_room, is_unobserved;
    struct hp_room fresh_room;
    uint32_t operations[HP_CODE_COUNT];
    void *escape[5];
};

extern struct hp_board hp_board;

#endif
