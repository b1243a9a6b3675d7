#include "fuzz/script/program.h"

const char *hp_program_name(const struct hp_program *program, uint32_t name,
                            char text[HP_NAME_TEXT])
{
    if (program->names && name < program->name_count)
        return program->names[name];
    char *first = text + HP_NAME_TEXT - 1;
    *first = '\0';
    for (uint64_t rest = (uint64_t)name + 1; rest; rest = (rest - 1) / 26)
        *--first = (char)('a' + (rest - 1) % 26);
    return first;
}
