#include "fuzz/link/map.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/script/errors.h"

struct map {
    const struct hp_map_reader *reader;
    char **subjects;
    size_t subject_count;
    enum {
        BEFORE_SUBJECT,
        IN_SUBJECT,
        IN_LAYOUT,
        IN_MENTIONS
    } part;
    char name[256]; /* a section or a symbol, which later lines may go on about */
    bool is_output; /* that section is one of the program's, and not of a file */
    bool is_loaded; /* the program's section that is being listed takes up memory */
};

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && strcmp(text + length - strlen(end), end) == 0;
}

/* A member of an archive is written ARCHIVE(MEMBER). */
static bool is_subject(const struct map *map, const char *file)
{
    for (size_t at = 0; at < map->subject_count; at++) {
        size_t length = strlen(map->subjects[at]);
        if (strncmp(file, map->subjects[at], length) == 0 && (!file[length] || file[length] == '('))
            return true;
    }
    return false;
}

static void read_subject(struct map *map, const char *line)
{
    if (ends_with(line, "subject-end.ld")) {
        map->part = IN_LAYOUT;
    } else if (strncmp(line, "LOAD ", strlen("LOAD ")) == 0) {
        size_t bytes = strlen(line += strlen("LOAD ")) + 1;
        map->subjects = hp_reallocate(map->subjects, map->subject_count + 1, sizeof(char *));
        map->subjects[map->subject_count++] = memcpy(hp_reallocate(NULL, bytes, 1), line, bytes);
    }
}

static const char *take_name(struct map *map, const char *text, const char *follower)
{
    size_t length = strstr(text, follower) ? (size_t)(strstr(text, follower) - text) : strlen(text);
    while (length && text[length - 1] == ' ')
        length--;
    snprintf(map->name, sizeof map->name, "%.*s", (int)length, text);
    return text + length;
}

static bool take_number(const char **text, uint64_t *number)
{
    char *end = NULL;
    *text += strspn(*text, " ");
    if (strncmp(*text, "0x", 2) != 0)
        return false;
    *number = strtoull(*text, &end, 16);
    *text = end;
    return true;
}

/* NAME ADDRESS SIZE FILE, where a long name has a line to itself. The program's own sections start
 * in the first column, and those of files in the second. */
static void read_layout(struct map *map, const char *line)
{
    size_t indent = strspn(line, " ");
    if (indent <= 1 && line[indent]) {
        map->is_output = indent == 0;
        line = take_name(map, line + indent, " 0x");
    }
    struct hp_piece piece = {.section = map->name};
    if (!*map->name || !take_number(&line, &piece.address) || !take_number(&line, &piece.bytes))
        return;
    piece.file = strcmp(map->name, "*fill*") == 0 ? "" : line + strspn(line, " ");
    piece.is_subject = is_subject(map, piece.file);
    if (map->is_output)
        map->is_loaded = piece.address != 0;
    else if (map->is_loaded && piece.bytes)
        map->reader->piece(&piece, map->reader->context);
    map->name[0] = '\0';
}

static void read_mention(struct map *map, const char *line)
{
    struct hp_mention mention = {.symbol = map->name, .defines = *line && *line != ' '};
    if (mention.defines)
        line = take_name(map, line, " ");
    mention.file = line + strspn(line, " ");
    mention.is_subject = is_subject(map, mention.file);
    if (*mention.file)
        map->reader->mention(&mention, map->reader->context);
}

bool hp_read_map(const char *path, const struct hp_map_reader *reader)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    struct map map = {.reader = reader};
    char *line = NULL;
    size_t room = 0;
    while (getline(&line, &room, file) > 0 && (map.part != IN_MENTIONS || reader->mention)) {
        *strchrnul(line, '\n') = '\0';
        if (map.part == BEFORE_SUBJECT)
            map.part = ends_with(line, "subject-start.ld") ? IN_SUBJECT : BEFORE_SUBJECT;
        else if (map.part == IN_SUBJECT)
            read_subject(&map, line);
        else if (map.part == IN_MENTIONS)
            read_mention(&map, line);
        else if (strcmp(line, "Cross Reference Table") == 0)
            map.part = IN_MENTIONS;
        else
            read_layout(&map, line);
    }
    bool whole = !ferror(file) && map.part >= IN_LAYOUT;
    while (map.subject_count)
        free(map.subjects[--map.subject_count]);
    free(map.subjects);
    free(line);
    fclose(file);
    return whole;
}
