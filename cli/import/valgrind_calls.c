#include "cli/import/valgrind_calls.h"

#include <string.h>

#include "cli/import/logs.h"

#define MOST_ARGUMENTS 3

/* In a name, ? is any character and * any ending. Each list of arguments is one spelling, with a
 * letter for each: p pointer, n count, s size, a alignment, - of no use here (a zone of macOS, say).
 * A final * stands for any more. */
static const struct form {
    const char *name;
    enum call_kind kind;
    const char *arguments[2];
} forms[] = {{"malloc", CALL_ALLOCATES, {"s"}},
             {"free", CALL_RELEASES, {"p", "-p"}},
             {"calloc", CALL_ZEROES, {"ns", "-ns"}},
             {"realloc", CALL_RESIZES, {"ps", "-ps"}},
             /* C++: operator delete, operator new with an alignment, and operator new. */
             {"_Zdl*", CALL_RELEASES, {"p*"}},
             {"_Zda*", CALL_RELEASES, {"p*"}},
             {"_Zn??St11align_val_t*", CALL_ALIGNS_STRICTLY, {"sa"}},
             {"__Zn??St11align_val_t*", CALL_ALIGNS_STRICTLY, {"sa"}},
             {"_Znw*", CALL_ALLOCATES, {"s"}},
             {"_Zna*", CALL_ALLOCATES, {"s"}},
             {"builtin_new", CALL_ALLOCATES, {"s"}},
             {"__builtin_new", CALL_ALLOCATES, {"s"}},
             {"__builtin_vec_new", CALL_ALLOCATES, {"s"}},
             {"__builtin_delete", CALL_RELEASES, {"p"}},
             {"__builtin_vec_delete", CALL_RELEASES, {"p"}},
             {"memalign", CALL_ALIGNS, {"as", "-as"}},
             {"aligned_alloc", CALL_ALIGNS, {"as"}},
             {"posix_memalign", CALL_ALIGNS_STRICTLY, {"as", "-as"}},
             {"reallocarray", CALL_RESIZES_AND_REPEATS, {"pns"}},
             {"reallocf", CALL_RESIZES_AND_REPEATS, {"ps"}},
             {"cfree", CALL_RELEASES, {"p"}},
             {"vfree", CALL_RELEASES, {"p"}},
             {"free_sized", CALL_RELEASES, {"p*"}},
             {"free_aligned_sized", CALL_RELEASES, {"p*"}},
             {"malloc_usable_size", CALL_ASKS_SIZE, {"p"}},
             {"mallinfo", CALL_REPORTS, {""}},
             {"mallinfo2", CALL_REPORTS, {""}},
             /* macOS. */
             {"malloc_type_malloc", CALL_ALLOCATES, {"s*"}},
             {"malloc_type_free", CALL_RELEASES, {"p"}},
             {"malloc_zone_malloc", CALL_ALLOCATES, {"-s"}},
             {"malloc_zone_free", CALL_RELEASES, {"-p"}},
             {"malloc_type_zone_malloc", CALL_ALLOCATES, {"-s"}},
             {"malloc_type_zone_free", CALL_RELEASES, {"-p"}},
             {"zone_calloc", CALL_ZEROES, {"-ns"}},
             {"zone_realloc", CALL_RESIZES, {"-ps"}},
             {"zone_memalign", CALL_ALIGNS, {"-as"}}};

static bool is_in_name(char character)
{
    return g_ascii_isalnum(character) || character == '_';
}

static const char *end_of_name(const char *text)
{
    while (is_in_name(*text))
        text++;
    return text;
}

static bool is_named(const char *text, const char *name)
{
    for (; *name && *name != '*'; name++, text++)
        if (!is_in_name(*text) ||
            (*name != '?' && g_ascii_tolower(*name) != g_ascii_tolower(*text)))
            return false;
    return *name == '*' || !is_in_name(*text);
}

static const struct form *form_of(const char *text)
{
    for (size_t at = 0; at < G_N_ELEMENTS(forms); at++)
        if (is_named(text, forms[at].name))
            return &forms[at];
    return NULL;
}

/* The letter that the label stands for, or 0 if there is none. */
static char skip_label(const char **cursor)
{
    if (log_take(cursor, "alignment") || log_take(cursor, "al"))
        return 'a';
    return log_take(cursor, "size") ? 's' : 0;
}

static bool starts_arguments(const char *cursor)
{
    if (*cursor++ != '(')
        return false;
    skip_label(&cursor);
    return !log_at_end(&cursor) && g_ascii_isdigit(*cursor);
}

bool call_starts(const char *text)
{
    const char *rest = end_of_name(text);
    if (rest == text)
        return false;
    if (!form_of(text))
        return starts_arguments(rest);
    /* Memcheck's complaints, such as `realloc() with size 0`, start with a name too. */
    return !log_take(&rest, "() ") || log_at_end(&rest) || !g_ascii_isalpha(*rest);
}

bool call_is_within(const char *text)
{
    while (*text) {
        const char *end = end_of_name(text);
        if (starts_arguments(end))
            for (; text < end; text++)
                if (form_of(text))
                    return true;
        text = *end ? end + 1 : end;
    }
    return false;
}

/* Moves to the bracket that closes the arguments, if there is one. */
static void skip_arguments(const char **cursor)
{
    for (size_t depth = 0; **cursor && (depth || **cursor != ')'); ++*cursor)
        if (**cursor == '(')
            depth++;
        else if (**cursor == ')')
            depth--;
}

static void assign(struct call *call, const char *letters, const guint64 *numbers)
{
    for (; *letters; letters++, numbers++)
        if (*letters == 'p')
            call->address = *numbers;
        else if (*letters == 'n')
            call->count = *numbers;
        else if (*letters == 's')
            call->bytes = *numbers;
        else if (*letters == 'a')
            call->alignment = *numbers;
}

bool call_read(const char **cursor, struct call *call, struct workload *workload)
{
    const char *start = *cursor;
    const struct form *form = form_of(start);
    *cursor = end_of_name(start);
    if (!form || !log_take(cursor, "("))
        return log_expected("a call such as malloc(100)", start, workload);
    const char *letters = form->arguments[0];
    const char *any_more = strchr(letters, '*');
    size_t most = any_more ? (size_t)(any_more - letters) : MOST_ARGUMENTS;
    guint64 numbers[MOST_ARGUMENTS] = {0};
    char labels[MOST_ARGUMENTS + 1] = "";
    size_t count = 0;
    for (; count < most && (count ? log_take(cursor, ",") : **cursor != ')'); count++) {
        labels[count] = skip_label(cursor);
        if (!log_take_number(cursor, &numbers[count], workload))
            return false;
    }
    if (any_more && log_take(cursor, ","))
        skip_arguments(cursor);
    if (!log_take(cursor, ")"))
        return log_expected("`)`", *cursor, workload);
    if (count != strcspn(letters, "*"))
        letters = form->arguments[1];
    if (!letters || count != strcspn(letters, "*")) {
        static const char *const wanted[] = {"a call with no argument", "a call with one argument",
                                             "a call with two arguments",
                                             "a call with three arguments"};
        return log_expected(wanted[strcspn(form->arguments[0], "*")], start, workload);
    }
    *call = (struct call){.kind = form->kind, .count = 1};
    /* Where each argument has a label, those say which is which. */
    assign(call, count && strlen(labels) == count ? labels : letters, numbers);
    return true;
}

bool call_resizes(const struct call *call)
{
    return call->kind == CALL_RESIZES || call->kind == CALL_RESIZES_AND_REPEATS;
}

bool call_aligns(const struct call *call)
{
    return call->kind == CALL_ALIGNS || call->kind == CALL_ALIGNS_STRICTLY;
}

guint64 call_total_bytes(const struct call *call)
{
    guint64 bytes = 0;
    return __builtin_mul_overflow(call->count, call->bytes, &bytes) ? G_MAXUINT64 : bytes;
}

/* The log does not say whether sizes have 32 bits or 64. */
bool call_may_fail_silently(const struct call *call)
{
    if (call->kind == CALL_ZEROES)
        return call_total_bytes(call) == G_MAXUINT64 ||
               (call_total_bytes(call) > G_MAXUINT32 &&
                MAX(call->count, call->bytes) <= G_MAXUINT32);
    return call_aligns(call) && (!hp_is_power_of_two(call->alignment) ||
                                 (call->kind == CALL_ALIGNS_STRICTLY && call->alignment < 8));
}

bool call_is_doomed(const struct call *call)
{
    return (call->kind == CALL_ZEROES && call_total_bytes(call) == G_MAXUINT64) ||
           (call->kind == CALL_ALIGNS_STRICTLY && !hp_is_power_of_two(call->alignment));
}
