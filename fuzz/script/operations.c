#include "fuzz/script/dialect.h"

void hp_dialect_common(struct hp_dialect *dialect)
{
    static const struct hp_operation common_operations[HP_COMMON_END] = {
#define HP_OPERATION(constant, code, file, name, operands, first, second, weight, manner)          \
    [code] = {name, operands, {first, second}, weight, manner, true},
#include "fuzz/script/operations.def"
#undef HP_OPERATION
    };
    *dialect = (struct hp_dialect){.size_max = SIZE_MAX,
                                   .classes = UINT32_MAX,
                                   .largest_arena = HP_MAX_ARENA,
                                   .arena_alignment = 1,
                                   .typical_alignment = 8};
    for (size_t code = HP_ALLOC; code < HP_COMMON_END; code++)
        dialect->operations[code] = common_operations[code];
}

static int in_lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

uint8_t hp_dialect_find(const struct hp_dialect *dialect, const char *name)
{
    for (size_t turn = 0; *name && turn < HP_CODE_COUNT; turn++) {
        size_t code = (turn + HP_FIRST_OWN_CODE) % HP_CODE_COUNT, at = 0;
        const char *own = dialect->operations[code].name;
        while (own[at] && in_lower_case(own[at]) == in_lower_case(name[at]))
            at++;
        if (!own[at] && !name[at])
            return (uint8_t)code;
    }
    return 0;
}
