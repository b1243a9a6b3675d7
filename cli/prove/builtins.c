#include "cli/prove/builtins.h"

#include <string.h>

#include "cli/prove/c_text.h"
#include "cli/prove/outline.h"

/* tests/bit_scan_long.sh checks each statement against its contract, on every input. */
static const struct builtin builtins[] = {
    {"__builtin_ctz", "return (uint32_t)__builtin_ctz(bits);",
     "/*@ requires some: bits != 0; ensures set: \\result < 32 && bit_is_on(\\old(bits), "
     "\\result); "
     "ensures lowest: \\forall integer bit; 0 <= bit < \\result ==> !bit_is_on(\\old(bits), bit); "
     "assigns \\nothing; */",
     "/*@ predicate bit_is_on(integer bits, integer bit) = (bits & (1 << bit)) != 0; */"},
    {"__builtin_clz", "return 31 ^ (uint32_t)__builtin_clz(bits);",
     "/*@ requires some: bits != 0; ensures highest: \\result < 32 && 1 << \\result <= "
     "\\old(bits) < 1 << (\\result + 1); assigns \\nothing; */",
     ""},
};

/* Only `defined` and && at the top, so that the first macro alone can turn it off. */
static const char switch_condition[] =
    "^#if !defined\\(([A-Z]\\w*)_PORTABLE_SCAN\\) && !defined\\(__FRAMAC__\\)"
    "(?: && (!?(?:defined\\(\\w+\\)|\\((?2)(?: (?:&&|\\|\\|) (?2))*\\))))*$";
/* Pasting can spell a name unseen, and #line can move a function. */
static const char disguise[] = "##|%:|^# ?(line\\b|\\d)";
/* A compiler may see code here where c_text.c sees a comment or a string. */
static const char misread[] = "\\?\\?[=/<>]|\\r[^\\n]|\\b(u8|[uUL])?R\"";

struct search {
    GHashTable *macros; /* those of the sources and of the command line */
    GHashTable *spare;  /* for each name, how often it occurs outside the accepted forms */
    GPtrArray *guarded; /* the names that must not occur anywhere else */
    GArray *found;
};

static void count(struct search *search, const char *name, int change)
{
    int *times = g_hash_table_lookup(search->spare, name);
    if (!times)
        g_hash_table_insert(search->spare, g_strdup(name), times = g_new0(int, 1));
    *times += change;
}

static void account_for(struct search *search, const char *name)
{
    count(search, name, -1);
    g_ptr_array_add(search->guarded, g_strdup(name));
}

static void note_names(struct search *search, const char *line)
{
    g_auto(GStrv) names = c_text_names(line);
    for (GStrv name = names; *name; name++)
        count(search, *name, 1);
    g_auto(GStrv) definition = c_text_groups(DIRECTIVE "define (\\w+)", line);
    if (definition)
        g_hash_table_add(search->macros, g_strdup(definition[1]));
}

/* Moves to the next line that has any code, and returns it: "" at the end. */
static const char *next(GStrv *at)
{
    while (**at && !***at)
        ++*at;
    return **at ? *(*at)++ : "";
}

static bool has_macro(const struct search *search, const char *line)
{
    g_auto(GStrv) names = c_text_names(line);
    for (GStrv name = names; *name; name++)
        if (g_hash_table_contains(search->macros, *name))
            return true;
    return false;
}

/* The builtin takes the place of these lines, so they must do nothing outside the function. */
static bool stays_inside(const struct search *search, GStrv *at)
{
    int depth = 0;
    for (const char *line; strcmp(line = next(at), "#endif") != 0;) {
        if (!*line || c_text_matches("[#\"']|<%|%>|\\b(_|asm\\b)", line) || has_macro(search, line))
            return false;
        for (; *line; line++) {
            depth += (*line == '{') - (*line == '}');
            if (depth < 0)
                return false;
        }
    }
    return depth == 0 && strcmp(next(at), "}") == 0;
}

/* The builtin of the function that starts here, or NULL. */
static const struct builtin *chosen_at(const struct search *search, GStrv at, const char *test)
{
    const char *heading = *at++;
    if (!c_text_matches("^static inline uint32_t \\w+\\(uint32_t bits\\)$", heading) ||
        strcmp(next(&at), "{") != 0 || strcmp(next(&at), test) != 0)
        return NULL;
    const char *statement = next(&at);
    if (has_macro(search, heading) || has_macro(search, statement) ||
        strcmp(next(&at), "#else") != 0 || !stays_inside(search, &at))
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(builtins); i++)
        if (strcmp(statement, builtins[i].statement) == 0)
            return &builtins[i];
    return NULL;
}

static void follow_switch(struct search *search, const char *file, GStrv lines, unsigned start)
{
    g_auto(GStrv) parts = c_text_groups(switch_condition, lines[start]);
    if (!parts)
        return;
    g_autofree char *opt_out = g_strconcat(parts[1], "_PORTABLE_SCAN", NULL);
    g_autofree char *name = g_strconcat(parts[1], "_BUILTIN_SCAN", NULL);
    g_autofree char *definition = g_strconcat("#define ", name, NULL);
    g_autofree char *test = g_strconcat("#ifdef ", name, NULL);
    GStrv at = lines + start + 1;
    if (strcmp(next(&at), definition) != 0 || strcmp(next(&at), "#endif") != 0)
        return;
    account_for(search, opt_out);
    account_for(search, name);
    for (; *at; at++) {
        const struct builtin *builtin = chosen_at(search, at, test);
        if (!builtin)
            continue;
        struct choice choice = {builtin, file, (unsigned)(at - lines) + 1, start + 1,
                                g_strdup(opt_out)};
        g_array_append_val(search->found, choice);
        account_for(search, name);
        account_for(search, builtin->name);
    }
}

static void clear_choice(void *choice)
{
    g_free(((struct choice *)choice)->opt_out);
}

static bool mentions_switch(GStrv texts)
{
    for (; *texts; texts++)
        if (strstr(*texts, "_BUILTIN_SCAN"))
            return true;
    return false;
}

GArray *builtins_find(GStrv files, GStrv texts, GStrv decided)
{
    g_autoptr(GHashTable) macros = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) spare = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GPtrArray) guarded = g_ptr_array_new_with_free_func(g_free);
    struct search search = {macros, spare, guarded,
                            g_array_new(FALSE, FALSE, sizeof(struct choice))};
    g_array_set_clear_func(search.found, clear_choice);
    if (!mentions_switch(texts))
        return search.found;
    for (; *decided; decided++)
        g_hash_table_add(macros, g_strdup(*decided));
    bool plain = true;
    g_autoptr(GPtrArray) all_lines = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (GStrv text = texts; *text; text++) {
        GStrv lines = c_text_lines(*text);
        g_ptr_array_add(all_lines, lines);
        plain &= !c_text_matches(misread, *text);
        for (; *lines; lines++) {
            plain &= !c_text_matches(disguise, *lines);
            note_names(&search, *lines);
        }
    }
    for (guint i = 0; i < all_lines->len; i++) {
        GStrv lines = all_lines->pdata[i];
        for (unsigned start = 0; lines[start]; start++)
            follow_switch(&search, files[i], lines, start);
    }
    for (guint i = 0; i < guarded->len; i++)
        plain &= *(int *)g_hash_table_lookup(spare, guarded->pdata[i]) == 0;
    if (!plain)
        g_array_set_size(search.found, 0);
    return search.found;
}

static bool is_printed_as(const struct part *part, const char *text)
{
    g_autofree char *spaced = c_text_replaced("\\s+", part->interface, " ");
    return strcmp(g_strstrip(spaced), text) == 0;
}

bool builtins_fit(const struct builtin *builtin, const GPtrArray *outline, const char *function)
{
    /* ACSL lets a predicate be overloaded, so every definition of that name counts. */
    g_auto(GStrv) used = c_text_groups("predicate (\\w+)", builtin->predicate);
    bool defined = !used;
    for (guint i = 0; used && i < outline->len; i++) {
        const struct part *part = outline->pdata[i];
        if (g_strcmp0(part->names[0], used[1]) != 0)
            continue;
        if (!is_printed_as(part, builtin->predicate))
            return false;
        defined = true;
    }
    const struct part *part = outline_function(outline, function);
    g_autofree char *expected = g_strdup_printf("%s __inline static uint32_t %s(uint32_t bits)",
                                                builtin->contract, function);
    return defined && part && is_printed_as(part, expected);
}
