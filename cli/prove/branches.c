#include "cli/prove/branches.h"

#include <stdbool.h>
#include <string.h>

#define DIRECTIVE "^(?:#|%:|\\?\\?=) ?"

/* The machine model fixes the limits, and the survey compiles with and without __FRAMAC__. */
static const char settled[] =
    "^(defined|true|false|__FRAMAC__|__cplusplus|CHAR_BIT|"
    "(U?INT(\\d*|PTR|MAX)|SIZE|PTRDIFF|U?L?LONG|U?SHRT|[SU]CHAR)_(MAX|MIN|C))$";
/* These give the build away in an expression too, and whoever defines them. */
static const char telltale[] = "^__(OPTIMIZE|NO_INLINE|GNUC|clang|llvm|VERSION|STDC_HOSTED|FC_|"
                               "builtin_constant_p|has_|x86_64|i386|arm|ARM|aarch64|thumb|riscv)";
/* Branches that differ only in these mean the same. */
static const char harmless[] =
    "__attribute__ ?\\(\\( ?(__)?(always_inline|noinline|may_alias|unused|cold|hot)(__)? "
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

static bool matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_RAW, 0);
}

static char *replaced(const char *pattern, const char *text, const char *with)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    return g_regex_replace_literal(regex, text, -1, 0, with, 0, NULL);
}

static GStrv groups(const char *pattern, const char *text)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(regex, text, 0, &match) ? g_match_info_fetch_all(match) : NULL;
}

/* Literals and numbers hold no names. Some of the strings are empty. */
static GStrv names_in(const char *text)
{
    return g_regex_split_simple(
        "(?:\"(?:\\\\.|[^\"\\\\])*\"|'(?:\\\\.|[^'\\\\])*'|\\b\\d\\w*|\\W)+", text, G_REGEX_RAW, 0);
}

/* The next character, past any backslash that joins two lines. */
static const char *unspliced(const char *at, unsigned *lines)
{
    while (*at == '\\' && at[1 + strspn(at + 1, " \t\r")] == '\n') {
        at = strchr(at, '\n') + 1;
        ++*lines;
    }
    return at;
}

/* Moves one line into `line` as the preprocessor sees it: joined, and without comments. */
static const char *read_line(const char *at, GString *line, unsigned *lines)
{
    char inside = 0; /* a quote, or the second character of a comment's opening */
    while (*(at = unspliced(at, lines)) && (*at != '\n' || inside == '*')) {
        char c = *at;
        at = unspliced(at + 1, lines);
        *lines += c == '\n';
        if (inside == '*' || inside == '/') {
            if (inside == '*' && c == '*' && *at == '/') {
                inside = 0;
                at++;
            }
        } else if (!inside && c == '/' && (*at == '*' || *at == '/')) {
            inside = *at++;
            g_string_append_c(line, ' ');
        } else {
            g_string_append_c(line, c);
            if (inside && c == '\\' && *at && *at != '\n')
                g_string_append_c(line, *at++);
            else if (c == inside)
                inside = 0;
            else if (!inside && (c == '"' || c == '\''))
                inside = c;
        }
    }
    return *at ? at + 1 : at;
}

/* Each line, with single spaces, is at the index of its first line in the file. */
static GStrv lines_of(const char *text)
{
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    text += g_str_has_prefix(text, "\xEF\xBB\xBF") ? 3 : 0;
    while (*text) {
        g_autoptr(GString) line = g_string_new(NULL);
        unsigned joined = 0;
        text = read_line(text, line, &joined);
        g_autofree char *spaced = replaced("\\s+", line->str, " ");
        g_strv_builder_add(lines, g_strstrip(spaced));
        while (joined--)
            g_strv_builder_add(lines, "");
    }
    return g_strv_builder_end(lines);
}

static void note_definition(struct search *search, const char *line)
{
    g_auto(GStrv) parts = groups(DIRECTIVE "define (\\w+)(\\([^)]*\\)|)(.*)()", line);
    if (!parts)
        return;
    if (!g_hash_table_contains(search->macros, parts[1]))
        g_hash_table_insert(search->macros, g_strdup(parts[1]),
                            g_ptr_array_new_with_free_func(g_free));
    g_auto(GStrv) parameters = names_in(parts[2]);
    g_auto(GStrv) names = names_in(parts[3]);
    for (GStrv name = names; *name; name++)
        if (!g_strv_contains((const char *const *)parameters, *name))
            g_ptr_array_add(g_hash_table_lookup(search->macros, parts[1]), g_strdup(*name));
}

/* A macro of the build that the text leads to, or NULL. In a condition, that is any which the
 * sources do not define. */
static char *outside_macro(const struct search *search, const char *text, bool is_condition)
{
    g_auto(GStrv) names = names_in(text);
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
        if ((*name == '_' && matches(telltale, name)) ||
            (is_condition && !uses && !matches(settled, name)))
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
    g_autofree char *bare = replaced(harmless, line, " ");
    g_autofree char *spaced = replaced(" +", g_strstrip(bare), " ");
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
            groups(DIRECTIVE "((?:el)?if(?:n?def)?|else|endif)\\b(.*)()", lines[i]);
        bool opens = parts && g_str_has_prefix(parts[1], "if");
        bool continues = parts && !opens && stack->len;
        add_to_ways(stack, stack->len - continues, lines[i]);
        if (opens || continues)
            follow_directive(search, stack, place, parts[1], parts[2]);
        else if (!matches(DIRECTIVE, lines[i]))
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
        GStrv lines = lines_of(*text);
        g_ptr_array_add(all_lines, lines);
        for (; *lines; lines++)
            if (strstr(*lines, "define"))
                note_definition(&search, *lines);
    }
    for (guint i = 0; i < all_lines->len; i++)
        search_file(&search, files[i], all_lines->pdata[i]);
    return search.found;
}
