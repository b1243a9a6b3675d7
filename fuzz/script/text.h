/* Reading files as people save them. Scripts and traces both come in through here. */
#ifndef HP_TEXT_H
#define HP_TEXT_H

#include "fuzz/script/program.h"

#define HP_MAX_FILE_BYTES ((size_t)256 << 20)

/* The whole file, with room for one more byte, to be freed; or NULL. */
uint8_t *hp_read_file(const char *path, size_t *length, struct hp_error *error);

struct hp_lines {
    char *next;
    char *end;
    uint32_t number; /* of the line last returned */
};

/* Narrows UTF-16 and UTF-32 in place and drops a byte-order mark. Only ASCII has a meaning in our
 * formats, so the code page of anything else does not matter. Needs room for one more byte. */
bool hp_lines_open(struct hp_lines *lines, uint8_t *bytes, size_t length, struct hp_error *error);
/* The next line without its LF, CRLF or CR; NULL at the end. */
char *hp_lines_next(struct hp_lines *lines);

/* Reads a decimal or 0x number at *cursor and moves past it. Returns what is wrong, or NULL. */
const char *hp_scan_number(const char **cursor, uint64_t *number);
void hp_skip_blanks(const char **cursor);
/* Copies the start of a piece of input for a message, with all but printable ASCII escaped. */
const char *hp_excerpt(const char *text, char excerpt[64]);

#endif
