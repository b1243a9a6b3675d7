#include "fuzz/harness/host/undefined.h"

#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/host/run.h"

enum check {
    NULL_POINTER,
    OBJECT_SIZE,
    ALIGNMENT,
    POINTER_OVERFLOW,
    SIGNED_OVERFLOW,
    UNSIGNED_OVERFLOW,
    DIVISION_BY_ZERO,
    SHIFT,
    ARRAY_BOUNDS,
    BOOL,
    ENUM,
    BUILTIN,
    FLOAT_CAST,
    VLA_BOUND,
    NONNULL_ARGUMENT,
    NONNULL_RESULT,
    IMPLICIT_CONVERSION,
    FUNCTION_TYPE,
    CHECK_COUNT
};
#define BIT(check) (UINT32_C(1) << (check))

static const char *const check_names[CHECK_COUNT] = {
    [NULL_POINTER] = "null",
    [OBJECT_SIZE] = "object-size",
    [ALIGNMENT] = "alignment",
    [POINTER_OVERFLOW] = "pointer-overflow",
    [SIGNED_OVERFLOW] = "signed-integer-overflow",
    [UNSIGNED_OVERFLOW] = "unsigned-integer-overflow",
    [DIVISION_BY_ZERO] = "integer-divide-by-zero",
    [SHIFT] = "shift",
    [ARRAY_BOUNDS] = "array-bounds",
    [BOOL] = "bool",
    [ENUM] = "enum",
    [BUILTIN] = "builtin",
    [FLOAT_CAST] = "float-cast-overflow",
    [VLA_BOUND] = "vla-bound",
    [NONNULL_ARGUMENT] = "nonnull-attribute",
    [NONNULL_RESULT] = "returns-nonnull-attribute",
    [IMPLICIT_CONVERSION] = "implicit-conversion",
    [FUNCTION_TYPE] = "function",
};

const char *hp_check_names(uint32_t checks)
{
    const char *names = "";
    for (int check = 0; check < CHECK_COUNT; check++)
        if (checks & BIT(check))
            names = hp_text("%s%s%s", names, *names ? "," : "", check_names[check]);
    return names;
}

/* How the compiler's description of a check starts, for those that name a type. */
struct description {
    struct hp_source_place place;
    const struct {
        uint16_t kind;
        uint16_t details; /* the lowest bit is set for a signed type */
    } * type;
    uint8_t alignment_bits;
};

static uint32_t arithmetic(const struct description *data)
{
    return data->type->details & 1 ? BIT(SIGNED_OVERFLOW) : BIT(UNSIGNED_OVERFLOW);
}

/* With only `null` off, a constant null pointer fails `object-size`, in the same words. */
static uint32_t mismatch(const struct description *data, uintptr_t pointer)
{
    if (!pointer)
        return BIT(NULL_POINTER) | BIT(OBJECT_SIZE);
    return pointer & (((uintptr_t)1 << data->alignment_bits) - 1) ? BIT(ALIGNMENT)
                                                                  : BIT(OBJECT_SIZE);
}

/* If not, UBSan goes on to report it, and calls __ubsan_on_report. */
static bool is_passed(const struct hp_source_place *place, uint32_t checks)
{
    static struct hp_finding finding = {.rule = HP_RULE_UNDEFINED_BEHAVIOUR, .call = ""};
    finding.place = *place;
    finding.checks = checks;
    if (!hp_now.program)
        return false;
    if (hp_now.passes && hp_now.passes(&finding))
        return true;
    hp_now.finding.place = *place;
    hp_now.finding.checks = checks;
    if (hp_now.survives)
        hp_fatal_violation(HP_RULE_UNDEFINED_BEHAVIOUR, "no undefined behaviour", "", true);
    return false;
}

/* No handler takes more operands than these, and one that takes fewer ignores the rest. */
#define HANDLER_AT(name, place, checks)                                                            \
    __attribute__((weak)) void __ubsan_handle_##name(void *, uintptr_t, uintptr_t, uintptr_t);     \
    void hp_subject_ubsan_##name(void *data, uintptr_t first, uintptr_t second, uintptr_t third)   \
    {                                                                                              \
        if (!is_passed(place, checks))                                                             \
            __ubsan_handle_##name(data, first, second, third);                                     \
    }
#define HANDLER(name, checks) HANDLER_AT(name, data, checks)

HANDLER(add_overflow, arithmetic(data))
HANDLER(sub_overflow, arithmetic(data))
HANDLER(mul_overflow, arithmetic(data))
HANDLER(negate_overflow, arithmetic(data))
HANDLER(divrem_overflow, second ? BIT(SIGNED_OVERFLOW) : BIT(DIVISION_BY_ZERO))
HANDLER(shift_out_of_bounds, BIT(SHIFT))
HANDLER(out_of_bounds, BIT(ARRAY_BOUNDS))
HANDLER(type_mismatch_v1, mismatch(data, first))
HANDLER(pointer_overflow, BIT(POINTER_OVERFLOW))
HANDLER(alignment_assumption, BIT(ALIGNMENT))
HANDLER(load_invalid_value, BIT(BOOL) | BIT(ENUM))
HANDLER(invalid_builtin, BIT(BUILTIN))
HANDLER(float_cast_overflow, BIT(FLOAT_CAST))
HANDLER(vla_bound_not_positive, BIT(VLA_BOUND))
HANDLER(nonnull_arg, BIT(NONNULL_ARGUMENT))
HANDLER(implicit_conversion, BIT(IMPLICIT_CONVERSION))
HANDLER(function_type_mismatch, BIT(FUNCTION_TYPE))
HANDLER_AT(nonnull_return_v1, (void *)first, BIT(NONNULL_RESULT))

__attribute__((weak)) void __ubsan_get_current_report_data(const char **kind, const char **message,
                                                           const char **file, unsigned *line,
                                                           unsigned *column, char **address);

void __ubsan_on_report(void)
{
    const char *kind = NULL;
    const char *message = NULL;
    const char *file = NULL;
    unsigned line = 0;
    unsigned column = 0;
    char *address = NULL;
    if (!hp_now.program)
        return;
    __ubsan_get_current_report_data(&kind, &message, &file, &line, &column, &address);
    hp_blame_caller();
    hp_blame_cause(kind);
    hp_fatal_violation(HP_RULE_UNDEFINED_BEHAVIOUR, "no undefined behaviour", message, false);
}
