#include "cli/fuzz/ir_types.h"

#include <string.h>

#define UNKNOWN_ALIGNMENT G_MAXUINT32

GHashTable *ir_types_index(GStrv lines)
{
    GHashTable *index = g_hash_table_new(NULL, NULL);
    for (GStrv line = lines; *line; line++)
        if (**line == '!' && g_ascii_isdigit((*line)[1]))
            g_hash_table_insert(index, GSIZE_TO_POINTER(g_ascii_strtoull(*line + 1, NULL, 10)),
                                *line);
    return index;
}

static const char *node_numbered(GHashTable *index, guint64 number)
{
    const char *node = g_hash_table_lookup(index, GSIZE_TO_POINTER(number));
    return node ? node : "";
}

static guint64 bytes_at(const char *node, const char *label)
{
    const char *field = strstr(node, label);
    return field ? g_ascii_strtoull(field + strlen(label), NULL, 10) / 8 : 0;
}

static const char *node_at(GHashTable *index, const char *node, const char *label)
{
    const char *field = strstr(node, label);
    return field ? node_numbered(index, g_ascii_strtoull(field + strlen(label), NULL, 10)) : "";
}

static bool is_scalar(const char *type)
{
    return strstr(type, "!DIBasicType(") || strstr(type, "DW_TAG_pointer_type") ||
           strstr(type, "reference_type,") || strstr(type, "DW_TAG_ptr_to_member_type") ||
           strstr(type, "DW_TAG_enumeration_type") || strstr(type, "DIFlagVector");
}

static bool takes_room(const char *element)
{
    return (strstr(element, "DW_TAG_member") || strstr(element, "DW_TAG_inheritance")) &&
           !strstr(element, "DIFlagStaticMember");
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as types are nested, since no pointer is followed */
static guint64 alignment_of(GHashTable *index, const char *type)
{
    if (!*type || strstr(type, "DIFlagFwdDecl"))
        return UNKNOWN_ALIGNMENT;
    guint64 most = bytes_at(type, " align: ");
    guint64 inner = 1;
    if (is_scalar(type)) {
        guint64 bytes = bytes_at(type, " size: ");
        inner = bytes ? (guint64)1 << (g_bit_storage(bytes) - 1) : UNKNOWN_ALIGNMENT;
    } else if (strstr(type, " baseType: ")) {
        inner = alignment_of(index, node_at(index, type, " baseType: !"));
    } else {
        const char *list = strchr(node_at(index, type, " elements: !"), '{');
        while (list && (list = strchr(list, '!'))) {
            const char *element = node_numbered(index, g_ascii_strtoull(++list, NULL, 10));
            guint64 alignment = takes_room(element) ? alignment_of(index, element) : 1;
            inner = MAX(inner, alignment);
        }
    }
    return MAX(most, inner);
}

struct ir_variable ir_types_variable(GHashTable *index, guint64 number)
{
    const char *node = node_at(index, node_numbered(index, number), "(var: !");
    const char *type = node_at(index, node, " type: !");
    const char *name = strstr(node, "(name: \"");
    name = name ? name + strlen("(name: \"") : "";
    guint64 declared = bytes_at(node, " align: ");
    guint64 natural = alignment_of(index, type);
    while (*type && !strstr(type, " size: "))
        type = node_at(index, type, " baseType: !");
    return (struct ir_variable){g_strndup(name, strcspn(name, "\"")), bytes_at(type, " size: "),
                                MAX(declared, natural), strstr(type, "DW_TAG_array_type") != NULL};
}
