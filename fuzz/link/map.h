/* Reads the map that GNU ld writes. It alone knows where each part of the allocator has gone,
 * whatever its section is called and however the sections were sorted. */
#ifndef HP_MAP_H
#define HP_MAP_H

#include <stdbool.h>
#include <stdint.h>

/* A program's map lies beside it. */
#define HP_MAP_SUFFIX ".map"

/* One section of one linked file. */
struct hp_piece {
    const char *section;
    const char *file; /* "" for space that the linker itself has left */
    uint64_t address;
    uint64_t bytes;
    bool is_subject; /* the file was linked between subject-start.ld and subject-end.ld */
};

/* A line of the table that --cref adds. A symbol's definition comes before its uses. */
struct hp_mention {
    const char *symbol;
    const char *file;
    bool defines;
    bool is_subject;
};

struct hp_map_reader {
    void (*piece)(const struct hp_piece *piece, void *context);
    void (*mention)(const struct hp_mention *mention, void *context); /* may be NULL */
    void *context;
};

/* False if the file cannot be read, or is no map of a program with a subject. */
bool hp_read_map(const char *path, const struct hp_map_reader *reader);

#endif
