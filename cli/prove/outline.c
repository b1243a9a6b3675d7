#include "cli/prove/outline.h"

#include <string.h>

static bool matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_RAW, 0);
}

static const char *after_literal(const char *at)
{
    char quote = *at++;
    while (*at && *at != quote)
        at += at[0] == '\\' && at[1] ? 2 : 1;
    return *at ? at + 1 : at;
}

static const char *after_comment(const char *at)
{
    const char *end = strstr(at + 2, "*/");
    return end ? end + 2 : at + strlen(at);
}

static bool in_identifier(char c)
{
    return g_ascii_isalnum(c) || c == '_';
}

/* The words of the text, in order. Annotations count as text. */
static GPtrArray *identifiers(const char *at)
{
    GPtrArray *found = g_ptr_array_new_with_free_func(g_free);
    while (*at) {
        const char *start = at;
        while (in_identifier(*at))
            at++;
        if (at == start)
            at = *at == '"' || *at == '\'' ? after_literal(at) : at + 1;
        else if (!g_ascii_isdigit(*start))
            g_ptr_array_add(found, g_strndup(start, (gsize)(at - start)));
    }
    return found;
}

unsigned outline_count(const char *text, const char *identifier)
{
    g_autoptr(GPtrArray) words = identifiers(text);
    unsigned count = 0;
    for (guint i = 0; i < words->len; i++)
        count += strcmp(words->pdata[i], identifier) == 0;
    return count;
}

static void free_part(void *data)
{
    struct part *part = data;
    g_free(part->interface);
    g_free(part->body);
    g_strfreev(part->names);
    g_free(part);
}

static struct part *add_part(GPtrArray *outline, const char *start, const char *body,
                             const char *end)
{
    struct part *part = g_new0(struct part, 1);
    part->interface = g_strndup(start, (gsize)(body - start));
    part->body = g_strndup(body, (gsize)(end - body));
    g_ptr_array_add(outline, part);
    return part;
}

/* A predicate or logic function bears only on those who use it. Any other annotation gets no name. */
static void add_annotation(GPtrArray *outline, const char *start, const char *end)
{
    struct part *part = add_part(outline, start, end, end);
    g_autoptr(GRegex) definition = g_regex_new(
        "^/\\*@\\s*(predicate|logic|inductive)\\s[^=({]*?\\b(\\w+)\\s*(<[\\w, ]*>)?\\s*[({=]",
        G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    part->names = g_new0(char *, 2);
    if (g_regex_match(definition, part->interface, 0, &match)) {
        g_autofree char *kind = g_match_info_fetch(match, 1);
        part->names[0] = g_match_info_fetch(match, 2);
        /* A field or a built-in of the same name is not a use. */
        g_autofree char *use = g_strdup_printf("(?<![\\w.\\\\]|->)%s\\b", part->names[0]);
        int heading = 0;
        g_match_info_fetch_pos(match, 0, NULL, &heading);
        part->recursive = strcmp(kind, "inductive") == 0 || matches(use, part->interface + heading);
    }
}

/* The names that a declaration of a type or variable may declare. Too many does no harm. */
static GStrv declared_names(const char *text)
{
    static const char *const qualifiers[] = {"typedef", "static",   "extern",
                                             "const",   "volatile", NULL};
    static const char *const keywords[] = {"char", "short", "int", "long", "struct", NULL};
    /* Neither a struct's members nor a function type's parameters are visible outside it. */
    g_autoptr(GRegex) members = g_regex_new("\\{.*\\}|(?<=[\\w)])\\([^()]*\\)(?=;$)",
                                            G_REGEX_RAW | G_REGEX_DOTALL, 0, NULL);
    g_autofree char *outside = outline_count(text, "enum") || strstr(text, "/*")
                                   ? g_strdup(text)
                                   : g_regex_replace_literal(members, text, -1, 0, " ", 0, NULL);
    g_autoptr(GPtrArray) words = identifiers(outside);
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    bool past_type = false;
    for (guint i = 0; i < words->len; i++) {
        if (g_strv_contains(qualifiers, words->pdata[i]))
            continue;
        if (past_type && !g_strv_contains(keywords, words->pdata[i]))
            g_strv_builder_add(names, words->pdata[i]);
        past_type = true;
    }
    return g_strv_builder_end(names);
}

/* The function that a heading declares, as a list of one, or NULL if it declares none. */
static GStrv function_named_in(const char *heading, GHashTable *functions)
{
    g_autoptr(GRegex) call = g_regex_new("(\\w+)\\s*\\(", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(call, heading, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *name = g_match_info_fetch(match, 1);
        if (g_hash_table_contains(functions, name))
            return g_strsplit(name, " ", 1);
    }
    return NULL;
}

/* Finds the end of the C declaration at `at`, and the start of its body (the end, if it has none). */
static const char *declaration_end(const char *at, const char **body)
{
    *body = NULL;
    char previous = 0;
    for (int depth = 0; *at;) {
        if (*at == '"' || *at == '\'' || g_str_has_prefix(at, "/*")) {
            at = *at == '/' ? after_comment(at) : after_literal(at);
            continue;
        }
        if (*at == '{' && depth == 0 && previous == '\n')
            *body = at;
        depth += (*at == '{') - (*at == '}');
        if (depth == 0 && *at == (*body ? '}' : ';')) {
            *body = *body ? *body : at + 1;
            return at + 1;
        }
        if (*at != ' ' && !(*at == '\n' && previous == '=')) /* an initialiser is no body */
            previous = *at;
        at++;
    }
    return NULL;
}

static const char *add_declaration(GPtrArray *outline, const char *start, const char *heading,
                                   GHashTable *functions)
{
    const char *body = NULL;
    const char *end = declaration_end(heading, &body);
    if (!end)
        return NULL;
    struct part *part = add_part(outline, start, body, end);
    part->names = function_named_in(part->interface + (heading - start), functions);
    if (part->names)
        return end;
    part->names = declared_names(part->interface);
    part->is_data = true;
    return start == heading && body == end ? end : NULL; /* only functions have these */
}

/* Ghost code is C inside a comment, with its own annotations between /@ and @/. */
static bool add_ghost(GPtrArray *outline, const char *annotation, GHashTable *functions)
{
    g_autoptr(GString) code = g_string_new(strstr(annotation, "ghost") + strlen("ghost"));
    g_string_truncate(code, code->len - MIN(code->len, strlen("*/")));
    g_string_replace(code, "/@", "/*@", 0);
    g_string_replace(code, "@/", "*/", 0);
    const char *start = code->str + strspn(code->str, " \n");
    const char *heading = g_str_has_prefix(start, "/*") ? after_comment(start) : start;
    const char *end = add_declaration(outline, start, heading, functions);
    if (end)
        ((struct part *)outline->pdata[outline->len - 1])->ghost = true;
    return end && end[strspn(end, " \n")] == '\0';
}

static const char *add_next(GPtrArray *outline, const char *at, GHashTable *functions)
{
    static const char contract[] = "^/\\*@\\s*((check|admit)\\s+)?(requires|ensures|assigns|exits|"
                                   "terminates|decreases|behavior|allocates|frees)\\b";
    if (!g_str_has_prefix(at, "/*"))
        return add_declaration(outline, at, at, functions);
    const char *end = after_comment(at);
    g_autofree char *comment = g_strndup(at, (gsize)(end - at));
    if (matches(contract, comment))
        return add_declaration(outline, at, end, functions);
    if (matches("^/\\*@\\s*ghost\\b", comment))
        return add_ghost(outline, comment, functions) ? end : NULL;
    if (comment[2] == '@')
        add_annotation(outline, at, end);
    return end;
}

GPtrArray *outline_parse(const char *text, GHashTable *functions)
{
    g_autoptr(GPtrArray) outline = g_ptr_array_new_with_free_func(free_part);
    while (text) {
        text += strspn(text, " \n");
        if (!*text)
            return g_steal_pointer(&outline);
        text = add_next(outline, text, functions);
    }
    return NULL;
}

const struct part *outline_function(const GPtrArray *outline, const char *name)
{
    const struct part *found = NULL;
    for (guint i = 0; i < outline->len; i++) {
        const struct part *part = outline->pdata[i];
        if (g_strcmp0(part->names[0], name) == 0 && (!found || *part->body))
            found = part;
    }
    return found;
}

static void note_identifiers(GHashTable *used, const char *text)
{
    g_autoptr(GPtrArray) words = identifiers(text);
    for (guint i = 0; i < words->len; i++)
        g_hash_table_add(used, g_strdup(words->pdata[i]));
}

static bool is_needed(const struct part *part, GHashTable *used)
{
    for (GStrv name = part->names; *name; name++)
        if (g_hash_table_contains(used, *name))
            return true;
    return !part->names[0];
}

char *outline_inputs(const GPtrArray *outline, const char *name)
{
    const struct part *function = outline_function(outline, name);
    GString *inputs = g_string_new(function ? function->body : "");
    g_autoptr(GHashTable) used = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    note_identifiers(used, name);
    note_identifiers(used, inputs->str);

    g_autofree bool *needed = g_new0(bool, outline->len);
    for (bool grew = true; grew;) {
        grew = false;
        for (guint i = outline->len; i-- > 0;) {
            const struct part *part = outline->pdata[i];
            if (!needed[i] && is_needed(part, used)) {
                grew = needed[i] = true;
                note_identifiers(used, part->interface);
            }
        }
    }
    for (guint i = 0; i < outline->len; i++) {
        const struct part *part = outline->pdata[i];
        if (needed[i])
            g_string_append_printf(inputs, "\n%s%s", part->ghost ? "ghost " : "", part->interface);
    }
    return g_string_free(inputs, FALSE);
}

char *outline_variables(const GPtrArray *outline, const char *name)
{
    g_autofree char *inputs = outline_inputs(outline, name);
    GString *names = g_string_new(NULL);
    for (guint i = 0; i < outline->len; i++) {
        const struct part *part = outline->pdata[i];
        if (!part->is_data || part->ghost || !strstr(inputs, part->interface) ||
            matches("^(typedef |(enum|struct|union) \\w+ [{;])", part->interface))
            continue;
        for (GStrv each = part->names; *each; each++)
            g_string_append_printf(names, "%s%s", names->len ? "," : "", *each);
    }
    return g_string_free(names, FALSE);
}
