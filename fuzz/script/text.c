#include "fuzz/script/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

struct encoding {
    size_t mark;  /* bytes of byte-order mark */
    size_t width; /* bytes in a unit */
    size_t low;   /* where in a unit its lowest byte is */
};

static struct encoding detect(const uint8_t *bytes, size_t length)
{
    static const struct {
        const char *bytes;
        struct encoding encoding;
    } marks[] = {{"\xFF\xFE\0\0", {4, 4, 0}},
                 {"\0\0\xFE\xFF", {4, 4, 3}},
                 {"\xFF\xFE", {2, 2, 0}},
                 {"\xFE\xFF", {2, 2, 1}},
                 {"\xEF\xBB\xBF", {3, 1, 0}}};
    for (size_t at = 0; at < sizeof marks / sizeof *marks; at++)
        if (length >= marks[at].encoding.mark &&
            memcmp(bytes, marks[at].bytes, marks[at].encoding.mark) == 0)
            return marks[at].encoding;
    /* A valid file starts with an ASCII character, which gives unmarked UTF-16 away. */
    if (length >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
        return (struct encoding){0, 2, bytes[0] == 0};
    return (struct encoding){0, 1, 0};
}

bool hp_lines_open(struct hp_lines *lines, uint8_t *bytes, size_t length, struct hp_error *error)
{
    struct encoding encoding = detect(bytes, length);
    size_t kept = 0;
    uint32_t line = 1;
    for (size_t at = encoding.mark; at < length; at += encoding.width) {
        if (length - at < encoding.width)
            return hp_refuse(error, line, "the file ends in the middle of a UTF-%zu character",
                             8 * encoding.width);
        uint8_t character = bytes[at + encoding.low];
        for (size_t part = 0; part < encoding.width; part++)
            if (part != encoding.low && bytes[at + part])
                character = 0xFF;
        if (character == 0)
            return hp_refuse(error, line, "a NUL byte: this is not a text file");
        if (character == '\r' || (character == '\n' && (kept == 0 || bytes[kept - 1] != '\r')))
            line++;
        bytes[kept++] = character;
    }
    bytes[kept] = 0;
    *lines = (struct hp_lines){(char *)bytes, (char *)bytes + kept, 0};
    return true;
}

char *hp_lines_next(struct hp_lines *lines)
{
    if (lines->next >= lines->end)
        return NULL;
    char *line = lines->next;
    char *end = line;
    while (*end && *end != '\r' && *end != '\n')
        end++;
    lines->next = end + (end[0] == '\r' && end[1] == '\n' ? 2 : 1);
    lines->number++;
    *end = '\0';
    return line;
}

const char *hp_scan_number(const char **cursor, uint64_t *number)
{
    const char *at = *cursor;
    bool hexadecimal = at[0] == '0' && (at[1] == 'x' || at[1] == 'X');
    if (at[0] == '0' && isdigit((unsigned char)at[1]))
        return "has a leading zero, so it could be octal or decimal";
    if (hexadecimal)
        at += 2;
    const char *first = at;
    *number = 0;
    for (; hexadecimal ? isxdigit((unsigned char)*at) : isdigit((unsigned char)*at); at++) {
        int digit = *at <= '9' ? *at - '0' : (*at | 0x20) - 'a' + 10;
        if (__builtin_mul_overflow(*number, hexadecimal ? 16U : 10U, number) ||
            __builtin_add_overflow(*number, (unsigned)digit, number))
            return "does not fit in 64 bits";
    }
    if (at == first || isalpha((unsigned char)*at) || *at == '_' || *at == '.')
        return "is not a decimal or 0x number";
    *cursor = at;
    return NULL;
}

void hp_skip_blanks(const char **cursor)
{
    while (**cursor == ' ' || **cursor == '\t' || **cursor == '\f' || **cursor == '\v')
        ++*cursor;
}

const char *hp_excerpt(const char *text, char excerpt[64])
{
    size_t length = 0;
    for (; *text && length < 48; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte >= ' ' && byte < 0x7F)
            excerpt[length++] = *text;
        else
            length += (size_t)snprintf(excerpt + length, 5, "\\x%02X", byte);
    }
    snprintf(excerpt + length, 4, "%s", *text ? "..." : "");
    return excerpt;
}
