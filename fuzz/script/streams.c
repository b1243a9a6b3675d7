/* All of this folder that needs files, so that the rest can run on a board. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "fuzz/script/bytes.h"
#include "fuzz/script/script.h"
#include "fuzz/script/text.h"

static uint8_t *read_stream(FILE *file, size_t *length, struct hp_error *error)
{
    struct stat status;
    bool too_large = fstat(fileno(file), &status) == 0 && status.st_size > (off_t)HP_MAX_FILE_BYTES;
    uint8_t *bytes = NULL;
    *length = 0;
    for (size_t room = 4096; !too_large; room = room < HP_MAX_FILE_BYTES ? 2 * room : room + 1) {
        bytes = hp_reallocate(bytes, room + 1, 1);
        *length += fread(bytes + *length, 1, room - *length, file);
        if (ferror(file))
            break;
        if (*length < room)
            return bytes;
        too_large = *length > HP_MAX_FILE_BYTES;
    }
    if (too_large)
        hp_refuse(error, 0, "larger than the limit of %zu MiB", HP_MAX_FILE_BYTES >> 20);
    else
        hp_refuse(error, 0, "cannot read: %s", strerror(errno));
    free(bytes);
    return NULL;
}

uint8_t *hp_read_file(const char *path, size_t *length, struct hp_error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        hp_refuse(error, 0, "cannot open: %s", strerror(errno));
        return NULL;
    }
    uint8_t *bytes = read_stream(file, length, error);
    fclose(file);
    return bytes;
}

bool hp_load(const struct hp_dialect *dialect, const char *path, struct hp_program *program,
             struct hp_error *error)
{
    size_t length = 0;
    uint8_t *bytes = hp_read_file(path, &length, error);
    if (!bytes)
        return false;
    bool good = length && bytes[0] == HP_MAGIC ? hp_decode(dialect, bytes, length, program, error)
                                               : hp_parse(dialect, bytes, length, program, error);
    free(bytes);
    return good;
}

void hp_print(const struct hp_dialect *dialect, const struct hp_program *program, FILE *file)
{
    char text[HP_STEP_TEXT];
    fprintf(file, "%s\n", hp_arena_text(&program->arena, text));
    for (size_t index = 0; index < program->count; index++)
        fprintf(file, "%s\n", hp_step_text(dialect, program, &program->steps[index], text));
}

char *hp_script_text(const struct hp_dialect *dialect, const struct hp_program *program)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (stream)
        hp_print(dialect, program, stream);
    if (!stream || ferror(stream) || fclose(stream) != 0)
        hp_give_up("out of memory");
    return text;
}
