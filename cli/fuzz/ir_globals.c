#include "cli/fuzz/ir_globals.h"

#include <string.h>

#define DEFINITION                                                                                 \
    "^(@\"[^\"]+\"|@[\\w.$]+) = "                                                                  \
    "((?:(?:internal|weak|weak_odr|linkonce_odr|dso_local|hidden|protected) )*)global "            \
    "(%\"[^\"]+\"|%[\\w.$]+|([[{<](?:\"[^\"]*\"|[^][{}<>\"]++|(?4))*+[]}>])) "
#define ENDING                                                                                     \
    "((?:, (?:no_)?sanitize_\\w+|, comdat(?:\\([^)]*\\))?)*), align (\\d+), !dbg !(\\d+)$"

static GMatchInfo *search(const char *pattern, const char *line)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(regex, line, 0, &match) ? g_steal_pointer(&match) : NULL;
}

static guint64 number_in(const GMatchInfo *match, int group)
{
    g_autofree char *digits = g_match_info_fetch(match, group);
    return g_ascii_strtoull(digits, NULL, 10);
}

struct ir_global *ir_global_read(const char *line)
{
    if (*line != '@' || !strstr(line, ", !dbg !") || strstr(line, ", section \""))
        return NULL;
    g_autoptr(GMatchInfo) head = search(DEFINITION, line);
    g_autoptr(GMatchInfo) tail = search(ENDING, line);
    int value_start = 0;
    int value_end = 0;
    if (!head || !tail || !g_match_info_fetch_pos(head, 0, NULL, &value_start) ||
        !g_match_info_fetch_pos(tail, 0, &value_end, NULL) || value_end <= value_start)
        return NULL;
    struct ir_global global = {
        .symbol = g_match_info_fetch(head, 1),
        .linkage = g_match_info_fetch(head, 2),
        .type = g_match_info_fetch(head, 3),
        .value = g_strndup(line + value_start, (gsize)(value_end - value_start)),
        .attributes = g_match_info_fetch(tail, 1),
        .alignment = number_in(tail, 2),
        .debug_number = number_in(tail, 3),
    };
    return g_memdup2(&global, sizeof global);
}

void ir_global_free(struct ir_global *global)
{
    g_free(global->symbol);
    g_free(global->linkage);
    g_free(global->type);
    g_free(global->value);
    g_free(global->attributes);
    g_free(global);
}

char *ir_global_moved(const struct ir_global *global, guint64 offset, guint64 boundary,
                      bool opaque_pointers)
{
    const char *bare = global->symbol + strspn(global->symbol, "@\"");
    g_autofree char *wrapper = g_strdup_printf("@\"%.*s.odd\"", (int)strcspn(bare, "\""), bare);
    g_autofree char *padding = g_strdup_printf("[%" G_GUINT64_FORMAT " x i8]", offset);
    g_autofree char *type = g_strdup_printf("<{ %s, %s }>", padding, global->type);
    g_autofree char *pointer = opaque_pointers ? g_strdup("ptr") : g_strconcat(type, "*", NULL);
    /* A comdat with no name has that of its variable. */
    g_autofree char *comdat = g_str_has_suffix(global->attributes, "comdat")
                                  ? g_strdup_printf("($%s)", global->symbol + 1)
                                  : g_strdup("");
    return g_strdup_printf(
        "%s = %sglobal %s <{ %s zeroinitializer, %s %s }>%s%s, align %" G_GUINT64_FORMAT "\n"
        "%s = %salias %s, getelementptr inbounds (%s, %s %s, i32 0, i32 1)",
        wrapper, global->linkage, type, padding, global->type, global->value, global->attributes,
        comdat, boundary, global->symbol, global->linkage, global->type, type, pointer, wrapper);
}

bool ir_has_opaque_pointers(const char *module)
{
    return g_regex_match_simple("^  (%\\S+ = load|store) [^\"\n]*, ptr [@%]", module,
                                G_REGEX_RAW | G_REGEX_MULTILINE, 0);
}

bool ir_declares(const char *line, const char *symbol)
{
    return g_str_has_prefix(line, symbol) && g_str_has_prefix(line + strlen(symbol), " = extern");
}

char *ir_declaration_unaligned(const char *line)
{
    g_autoptr(GRegex) alignment = g_regex_new(", align \\d+", G_REGEX_RAW, 0, NULL);
    return g_regex_replace_literal(alignment, line, -1, 0, ", align 1", 0, NULL);
}

char *ir_access_relaxed(const char *line)
{
    if (!strstr(line, " align " G_STRINGIFY(IR_ARRAY_ALIGNMENT)) ||
        !g_regex_match_simple("^  ((%\\S+ = load|store) (?!atomic)|call void @llvm\\.mem)", line,
                              G_REGEX_RAW, 0))
        return g_strdup(line);
    g_autoptr(GRegex) claim =
        g_regex_new(" align " G_STRINGIFY(IR_ARRAY_ALIGNMENT) "\\b", G_REGEX_RAW, 0, NULL);
    return g_regex_replace_literal(claim, line, -1, 0, " align 1", 0, NULL);
}
