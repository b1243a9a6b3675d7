#include "tools/mutants/faults.h"

#include <stdbool.h>
#include <string.h>

static const struct {
    const char *rule, *before, *after;
} swaps[] = {
    {"boundary", "<", "<="},    {"boundary", "<=", "<"},       {"boundary", ">", ">="},
    {"boundary", ">=", ">"},    {"negation", "==", "!="},      {"negation", "!=", "=="},
    {"negation", "!", ""},      {"negation", "true", "false"}, {"negation", "false", "true"},
    {"arithmetic", "+", "-"},   {"arithmetic", "-", "+"},      {"arithmetic", "+=", "-="},
    {"arithmetic", "-=", "+="}, {"arithmetic", "++", "--"},    {"arithmetic", "--", "++"},
    {"arithmetic", "/", "%"},   {"arithmetic", "%", "/"},      {"logic", "&&", "||"},
    {"logic", "||", "&&"},
};

struct token {
    size_t offset;
    char *text;
};

/* A function's body: the tokens from `first` to `last`, which are its braces. */
struct body {
    const char *file, *source, *function;
    const struct token *first, *last;
    char *hash;
};

static void clear_token(void *token)
{
    g_free(((struct token *)token)->text);
}

static GArray *tokenise(const char *source)
{
    static const char pattern[] =
        "(/\\*.*?\\*/|//[^\n]*|^[ \t]*#(?:\\\\\n|[^\n])*)|"     /* left out */
        "\"(?:\\\\.|[^\"\\\\])*\"|'(?:\\\\.|[^'\\\\])*'|\\w+|"  /* literals and words */
        "<<=?|>>=?|->|\\+\\+|--|&&|\\|\\||[-+*/%&|^<>=!]=|\\S"; /* operators */
    g_autoptr(GRegex) regex =
        g_regex_new(pattern, G_REGEX_RAW | G_REGEX_DOTALL | G_REGEX_MULTILINE, 0, NULL);
    GArray *tokens = g_array_new(FALSE, FALSE, sizeof(struct token));
    g_array_set_clear_func(tokens, clear_token);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(regex, source, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        int start = 0;
        g_match_info_fetch_pos(match, 0, &start, NULL);
        if (g_match_info_get_match_count(match) > 1)
            continue;
        struct token token = {(size_t)start, g_match_info_fetch(match, 0)};
        g_array_append_val(tokens, token);
    }
    return tokens;
}

/* Whether the token is one of the words, which have a space on each side. */
static bool is_one_of(const struct token *token, const char *words)
{
    g_autofree char *spaced = g_strconcat(" ", token->text, " ", NULL);
    return strstr(words, spaced);
}

static int nesting(const struct token *token)
{
    return is_one_of(token, " ( { ") - is_one_of(token, " ) } ");
}

static char *text_of(const struct body *body, const struct token *first, const struct token *last)
{
    return g_strndup(body->source + first->offset,
                     last->offset + strlen(last->text) - first->offset);
}

static void add_fault(GPtrArray *faults, const struct body *body, const char *rule,
                      const struct token *first, const struct token *last, const char *after)
{
    g_autofree char *identity = g_strdup_printf("%s %td %s", body->hash, first - body->first, rule);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity, -1);
    struct fault *fault = g_new(struct fault, 1);
    *fault = (struct fault){
        .id = g_strdup_printf("%s-%.6s", body->function, hash),
        .file = g_strdup(body->file),
        .function = g_strdup(body->function),
        .line = 1,
        .rule = rule,
        .offset = first->offset,
        .before = text_of(body, first, last),
        .after = g_strdup(after),
    };
    for (size_t at = 0; at < fault->offset; at++)
        fault->line += body->source[at] == '\n';
    g_ptr_array_add(faults, fault);
}

/* The semicolon that ends the call or assignment that starts here, or NULL if none starts here. */
static const struct token *statement_end(const struct body *body, const struct token *token)
{
    bool is_name =
        g_ascii_isalpha(*token->text) && !is_one_of(token, " if for while switch return ");
    if (!is_one_of(token - 1, " ; { } ) else ") ||
        !(is_one_of(token, " * ++ -- ") ||
          (is_name && is_one_of(token + 1, " ( [ -> . = += -= |= &= ++ -- "))))
        return NULL;
    while (token < body->last && !is_one_of(token, " ; "))
        token++;
    return token < body->last ? token : NULL;
}

/* The semicolon of the statement without braces that starts here, and that control runs out of. */
static const struct token *line_end(const struct body *body, const struct token *token)
{
    if (!is_one_of(token - 1, " ; { } ") ||
        is_one_of(token, " return else case default break continue for "))
        return NULL;
    while (token < body->last && !is_one_of(token, " ; { } "))
        token++;
    return is_one_of(token, " ; ") && !is_one_of(token + 1, " else ") ? token : NULL;
}

static bool is_call(const struct body *body, const struct token *token)
{
    return statement_end(body, token) && is_one_of(token + 1, " ( ");
}

/* The latest call that is a statement, from here backwards. */
static char *earlier_call(const struct body *body, const struct token *token)
{
    for (; token > body->first; token--)
        if (is_one_of(token - 1, " ; { } ") && is_call(body, token))
            return text_of(body, token, statement_end(body, token));
    return NULL;
}

/* The latest `pointer->member.member`, likewise. */
static char *earlier_member(const struct body *body, const struct token *token)
{
    for (; token > body->first; token--) {
        if (!is_one_of(token, " -> ") || is_one_of(token - 2, " -> . "))
            continue;
        const struct token *last = token + 1;
        while (is_one_of(last + 1, " . "))
            last += 2;
        return text_of(body, token - 1, last);
    }
    return NULL;
}

/* Faults of a line too many or in the wrong place, which show what a contract leaves unsaid. */
static void find_around_line(GPtrArray *faults, const struct body *body, const struct token *first,
                             const struct token *end)
{
    g_autofree char *line = text_of(body, first, end);
    g_autofree char *call = earlier_call(body, first), *member = earlier_member(body, end);
    g_autofree char *with_call = call ? g_strdup_printf("%s %s", line, call) : NULL;
    g_autofree char *with_store = member ? g_strdup_printf("%s %s = 0;", line, member) : NULL;
    if (with_call)
        add_fault(faults, body, "call", first, end, with_call);
    if (with_store && !g_str_has_suffix(line, " = 0;") && !g_str_has_suffix(line, " = NULL;"))
        add_fault(faults, body, "assignment", first, end, with_store);

    const struct token *next = end + 1, *next_end = line_end(body, next);
    if (!next_end || !(is_call(body, first) || is_call(body, next)))
        return;
    g_autofree char *both = text_of(body, first, next_end);
    /* An annotation belongs to the line after it, and every loop has one. */
    if (strchr(both, '@') || is_one_of(first, " while "))
        return;
    g_autofree char *moved = g_strdup_printf("%s %s", g_strchug(both + strlen(line)), line);
    add_fault(faults, body, "move", first, next_end, moved);
}

static void find_in_body(GPtrArray *faults, const struct body *body)
{
    bool in_statement = false; /* so that what follows a cast is not taken for a statement */
    int parentheses = 0;
    for (const struct token *token = body->first + 1; token < body->last; token++) {
        for (size_t i = 0; i < G_N_ELEMENTS(swaps); i++)
            if (strcmp(token->text, swaps[i].before) == 0)
                add_fault(faults, body, swaps[i].rule, token, token, swaps[i].after);
        if (g_ascii_isdigit(*token->text)) {
            g_autofree char *next = g_strdup_printf("(%s + 1)", token->text);
            add_fault(faults, body, "constant", token, token, next);
        }
        parentheses += is_one_of(token, " ( ") - is_one_of(token, " ) ");
        if (parentheses > 0)
            continue;
        if (line_end(body, token))
            find_around_line(faults, body, token, line_end(body, token));
        const struct token *end = in_statement ? NULL : statement_end(body, token);
        if (end)
            add_fault(faults, body, "deletion", token, end, ";");
        in_statement =
            !is_one_of(token, " ; ") && (in_statement || end || is_one_of(token, " = return "));
    }
}

static char *hash_of(const struct token *first, const struct token *last)
{
    g_autoptr(GString) code = g_string_new(NULL);
    for (; first <= last; first++)
        g_string_append_printf(code, "%s ", first->text);
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, code->str, -1);
}

void faults_find(GPtrArray *faults, const char *file, const char *source)
{
    g_autoptr(GArray) tokens = tokenise(source);
    struct body body = {.file = file, .source = source};
    int depth = 0;
    for (guint i = 1; i < tokens->len; i++) {
        const struct token *token = &g_array_index(tokens, struct token, i);
        if (depth == 0 && is_one_of(token, " ( "))
            body.function = token[-1].text;
        if (depth == 0 && is_one_of(token, " { ") && is_one_of(token - 1, " ) "))
            body.first = token;
        depth += nesting(token);
        if (depth == 0 && body.first) {
            body.last = token;
            body.hash = hash_of(body.first, body.last);
            find_in_body(faults, &body);
            g_free(body.hash);
            body.first = NULL;
        }
    }
}

static void free_fault(void *data)
{
    struct fault *fault = data;
    g_free(fault->id);
    g_free(fault->file);
    g_free(fault->function);
    g_free(fault->before);
    g_free(fault->after);
    g_free(fault);
}

GPtrArray *faults_new(void)
{
    return g_ptr_array_new_with_free_func(free_fault);
}

static char *lot_of(const void *item, const char *seed)
{
    g_autofree char *text = g_strconcat(seed, (*(struct fault *const *)item)->id, NULL);
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
}

static int by_lot(const void *left, const void *right, void *seed)
{
    g_autofree char *left_lot = lot_of(left, seed);
    g_autofree char *right_lot = lot_of(right, seed);
    return strcmp(left_lot, right_lot);
}

static int by_turn(const void *left, const void *right, void *turns)
{
    return GPOINTER_TO_INT(g_hash_table_lookup(turns, *(void *const *)left)) -
           GPOINTER_TO_INT(g_hash_table_lookup(turns, *(void *const *)right));
}

void faults_shuffle(GPtrArray *faults, const char *seed)
{
    g_ptr_array_sort_with_data(faults, by_lot, (char *)seed);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) turns = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < faults->len; i++) {
        struct fault *fault = faults->pdata[i];
        void *turn = GINT_TO_POINTER(GPOINTER_TO_INT(g_hash_table_lookup(seen, fault->rule)) + 1);
        g_hash_table_insert(seen, (char *)fault->rule, turn);
        g_hash_table_insert(turns, fault, turn);
    }
    g_ptr_array_sort_with_data(faults, by_turn, turns); /* the sort is stable */
}

char *fault_apply(const struct fault *fault, const char *source)
{
    return g_strdup_printf("%.*s%s%s", (int)fault->offset, source, fault->after,
                           source + fault->offset + strlen(fault->before));
}
