#include "cli/prove/branches.h"

#include <stdbool.h>
#include <string.h>

#include "cli/prove/c_text.h"

/* The machine model fixes the limits, and the survey compiles with and without __FRAMAC__. */
static const char settled[] =
    "^(defined|true|false|__FRAMAC__|__cplusplus|CHAR_BIT|"
    "(U?INT(\\d*|PTR|MAX)|SIZE|PTRDIFF|U?L?LONG|U?SHRT|[SU]CHAR)_(MAX|MIN|C))$";
/* These give the build away in an expression too, and whoever defines them. */
static const char telltale[] = "^__(OPTIMIZE|NO_INLINE|GNUC|clang|llvm|VERSION|STDC_HOSTED|FC_|"
                               "builtin_constant_p|has_|x86_64|i386|arm|ARM|aarch64|thumb|riscv)";
/* Branches that differ only in these mean the same. */
static const char harmless[] =
    "__attribute__ ?\\(\\( ?(__)?(always_inline|flatten|noinline|may_alias|unused|cold|hot)(__)? "
    "?\\)\\)|" DIRECTIVE "(error|warning|pragma (GCC|clang) diagnostic)\\b.*";

struct search {
    GStrv decided;
    GHashTable *macros; /* for each that the sources define, the names in its definitions */
    GArray *found;
};

/* A conditional whose #endif is still to come. */
struct conditional {
    struct branch branch; /* its macro is NULL if every build takes the same way */
    GString *first, *current;
    bool differs, has_else;
};

static void note_definition(struct search *search, const char *line)
{
    g_auto(GStrv) parts = c_text_groups(DIRECTIVE "define (\\w+)(\\([^)]*\\)|)(.*)()", line);
    if (!parts)
        return;
    if (!g_hash_table_contains(search->macros, parts[1]))
        g_hash_table_insert(search->macros, g_strdup(parts[1]),
                            g_ptr_array_new_with_free_func(g_free));
    g_auto(GStrv) parameters = c_text_names(parts[2]);
    g_auto(GStrv) names = c_text_names(parts[3]);
    for (GStrv name = names; *name; name++)
        if (!g_strv_contains((const char *const *)parameters, *name))
            g_ptr_array_add(g_hash_table_lookup(search->macros, parts[1]), g_strdup(*name));
}

/* A macro of the build that the text leads to, or NULL. In a condition, that is any which the
 * sources do not define. */
static char *outside_macro(const struct search *search, const char *text, bool is_condition)
{
    g_auto(GStrv) names = c_text_names(text);
    g_autoptr(GPtrArray) queue = g_ptr_array_new();
    for (GStrv name = names; *name; name++)
        g_ptr_array_add(queue, *name);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < queue->len; i++) {
        char *name = queue->pdata[i];
        if (!*name || !g_hash_table_add(seen, name) ||
            g_strv_contains((const char *const *)search->decided, name))
            continue;
        GPtrArray *uses = g_hash_table_lookup(search->macros, name);
        if ((*name == '_' && c_text_matches(telltale, name)) ||
            (is_condition && !uses && !c_text_matches(settled, name)))
            return g_strdup(name);
        if (uses)
            g_ptr_array_extend(queue, uses, NULL, NULL);
    }
    return NULL;
}

static void end_way(struct conditional *open)
{
    if (!open->first)
        open->first = g_string_new(open->current->str);
    open->differs |= !g_string_equal(open->first, open->current);
    g_string_truncate(open->current, 0);
}

static void end_conditional(struct search *search, struct conditional *open)
{
    end_way(open);
    if (!open->has_else)
        end_way(open);
    if (open->branch.macro && open->differs)
        g_array_append_val(search->found, open->branch);
    else
        g_free(open->branch.macro);
    g_string_free(open->first, TRUE);
    g_string_free(open->current, TRUE);
}

/* Adds the line to the present way of the outermost `count` conditionals. */
static void add_to_ways(GArray *stack, guint count, const char *line)
{
    g_autofree char *bare = c_text_replaced(harmless, line, " ");
    g_autofree char *spaced = c_text_replaced(" +", g_strstrip(bare), " ");
    for (guint i = 0; i < count && *spaced; i++)
        g_string_append_printf(g_array_index(stack, struct conditional, i).current, "%s\n", spaced);
}

static void follow_directive(struct search *search, GArray *stack, struct branch place,
                             const char *keyword, const char *condition)
{
    if (g_str_has_prefix(keyword, "if")) {
        struct conditional fresh = {.branch = place, .current = g_string_new(NULL)};
        g_array_append_val(stack, fresh);
    }
    struct conditional *open = &g_array_index(stack, struct conditional, stack->len - 1);
    if (strcmp(keyword, "endif") == 0) {
        end_conditional(search, open);
        g_array_set_size(stack, stack->len - 1);
        return;
    }
    if (g_str_has_prefix(keyword, "el"))
        end_way(open);
    if (strcmp(keyword, "else") == 0)
        open->has_else = true;
    else if (!open->branch.macro)
        open->branch.macro = outside_macro(search, condition, true);
}

static void search_file(struct search *search, const char *file, GStrv lines)
{
    g_autoptr(GArray) stack = g_array_new(FALSE, FALSE, sizeof(struct conditional));
    for (unsigned i = 0; lines[i]; i++) {
        if (!*lines[i])
            continue;
        struct branch place = {file, i + 1, NULL};
        g_auto(GStrv) parts =
            c_text_groups(DIRECTIVE "((?:el)?if(?:n?def)?|else|endif)\\b(.*)()", lines[i]);
        bool opens = parts && g_str_has_prefix(parts[1], "if");
        bool continues = parts && !opens && stack->len;
        add_to_ways(stack, stack->len - continues, lines[i]);
        if (opens || continues)
            follow_directive(search, stack, place, parts[1], parts[2]);
        else if (!c_text_matches(DIRECTIVE, lines[i]))
            place.macro = outside_macro(search, lines[i], false);
        if (place.macro)
            g_array_append_val(search->found, place);
    }
    for (guint i = 0; i < stack->len; i++)
        end_conditional(search, &g_array_index(stack, struct conditional, i));
}

static void clear_branch(void *branch)
{
    g_free(((struct branch *)branch)->macro);
}

GArray *branches_find(GStrv files, GStrv texts, GStrv decided)
{
    g_autoptr(GHashTable) macros =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
    struct search search = {decided, macros, g_array_new(FALSE, FALSE, sizeof(struct branch))};
    g_array_set_clear_func(search.found, clear_branch);
    g_autoptr(GPtrArray) all_lines = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (GStrv text = texts; *text; text++) {
        GStrv lines = c_text_lines(*text);
        g_ptr_array_add(all_lines, lines);
        for (; *lines; lines++)
            if (strstr(*lines, "define"))
                note_definition(&search, *lines);
    }
    for (guint i = 0; i < all_lines->len; i++)
        search_file(&search, files[i], all_lines->pdata[i]);
    return search.found;
}
