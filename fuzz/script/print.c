#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "fuzz/script/script.h"

__attribute__((format(printf, 2, 3))) static void add(char text[HP_STEP_TEXT], const char *format,
                                                      ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = strlen(text);
    vsnprintf(text + length, HP_STEP_TEXT - length, format, arguments);
    va_end(arguments);
}

static void add_number(char text[HP_STEP_TEXT], uint64_t value)
{
    if (value >= HP_HUGE_SIZE)
        add(text, "0x%" PRIx64, value);
    else
        add(text, "%" PRIu64, value);
}

static void add_size(char text[HP_STEP_TEXT], uint8_t base, uint64_t value)
{
    static const char *const bases[HP_BASE_COUNT][2] = {
        [HP_LITERAL] = {"", ""},
        [HP_MAX_MINUS] = {"max", "-"},
        [HP_ARENA_PLUS] = {"arena", "+"},
        [HP_ARENA_MINUS] = {"arena", "-"},
        [HP_LARGEST_PLUS] = {"largest", "+"},
        [HP_LARGEST_MINUS] = {"largest", "-"},
    };
    add(text, "%s%s", bases[base][0], value ? bases[base][1] : "");
    if (value || base == HP_LITERAL)
        add_number(text, value);
}

const char *hp_arena_text(const struct hp_arena_plan *arena, char text[HP_STEP_TEXT])
{
    snprintf(text, HP_STEP_TEXT,
             arena->bytes > HP_MAX_ARENA ? "arena 0x%" PRIx64 : "arena %" PRIu64, arena->bytes);
    if (arena->offset)
        add(text, " offset %" PRIu32, arena->offset);
    if (arena->dirt == HP_RANDOM_DIRT)
        add(text, " dirt random");
    else if (arena->dirt)
        add(text, " dirt 0x%02" PRIx32, arena->dirt);
    if (arena->reserve)
        add(text, " reserve %" PRIu32, arena->reserve);
    return text;
}

const char *hp_step_text(const struct hp_dialect *dialect, const struct hp_program *program,
                         const struct hp_step *step, char text[HP_STEP_TEXT])
{
    const struct hp_operation *operation = &dialect->operations[step->code];
    char name[HP_NAME_TEXT];
    text[0] = '\0';
    if (hp_assigns(operation))
        add(text, "%s = ", hp_program_name(program, step->result, name));
    add(text, "%s", operation->name);
    for (size_t at = 0; operation->operands[at]; at++) {
        add(text, " ");
        if (operation->operands[at] == HP_BLOCK)
            add(text, "%s", hp_program_name(program, (uint32_t)step->value[at], name));
        else
            add_size(text, step->base[at], step->value[at]);
    }
    return text;
}
