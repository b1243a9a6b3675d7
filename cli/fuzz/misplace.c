#include "cli/fuzz/misplace.h"

#include "cli/fuzz/ir_globals.h"
#include "cli/fuzz/ir_types.h"
#include "cli/fuzz/masks.h"
#include "cli/paths.h"
#include "reports/merge.h"

/* Anything smaller holds no blocks, and would only lengthen the list of names. */
#define SMALLEST_ARENA 64
/* AddressSanitizer gives no red zone to a variable that asks for more. */
#define BOUNDARY 32

static char *read_file(const struct target *target, const char *path)
{
    char *text = NULL;
    g_autoptr(GError) error = NULL;
    if (!g_file_get_contents(path, &text, NULL, &error))
        run_error(target->run, "%s", error->message);
    return text;
}

static bool is_masked(const GPtrArray *preprocessed, const char *name)
{
    for (guint at = 0; at < preprocessed->len; at++) {
        g_autofree char *source = NULL;
        if (!g_file_get_contents(preprocessed->pdata[at], &source, NULL, NULL) ||
            masks_address_of(source, name))
            return true;
    }
    return false;
}

static void consider(struct target *target, guint source, const struct ir_global *global,
                     GHashTable *types, const GPtrArray *preprocessed)
{
    struct ir_variable variable = ir_types_variable(types, global->debug_number);
    g_autofree char *name = variable.name;
    bool is_the_abis = variable.is_array && global->alignment == IR_ARRAY_ALIGNMENT;
    guint64 least = is_the_abis ? variable.alignment : MAX(variable.alignment, global->alignment);
    if (!*name || variable.bytes < SMALLEST_ARENA || least >= target->alignment ||
        (least < global->alignment && is_masked(preprocessed, name)))
        return;
    json_array_append_new(target->moves,
                          json_pack("{s:I, s:s, s:I}", "source", (json_int_t)source, "symbol",
                                    global->symbol, "offset", (json_int_t)least));
    json_auto_t *text = results_text(name);
    results_append_once(target->misplaced, text);
}

bool misplace_choose(struct target *target, const GPtrArray *assembly,
                     const GPtrArray *preprocessed)
{
    for (guint source = 0; source < assembly->len; source++) {
        g_autofree char *module = read_file(target, assembly->pdata[source]);
        if (!module)
            return false;
        g_auto(GStrv) lines = g_strsplit(module, "\n", 0);
        g_autoptr(GHashTable) types = ir_types_index(lines);
        for (GStrv line = lines; *line; line++) {
            g_autoptr(IrGlobal) global = ir_global_read(*line);
            if (global)
                consider(target, source, global, types, preprocessed);
        }
    }
    return true;
}

static char *rewritten(const struct target *target, guint source, const char *line,
                       bool opaque_pointers)
{
    if (*line != '@')
        return ir_access_relaxed(line);
    g_autoptr(IrGlobal) global = ir_global_read(line);
    EACH (move, target->moves) {
        guint64 offset = (guint64)integer_at(move, "offset");
        if (ir_declares(line, text_at(move, "symbol")))
            return ir_declaration_unaligned(line);
        if (global && integer_at(move, "source") == source &&
            text_is(move, "symbol", global->symbol))
            return ir_global_moved(global, offset, MAX(BOUNDARY, 2 * offset), opaque_pointers);
    }
    return g_strdup(line);
}

bool misplace_apply(const struct target *target, guint source, const char *assembly)
{
    g_autofree char *module = read_file(target, assembly);
    if (!module)
        return false;
    bool opaque_pointers = ir_has_opaque_pointers(module);
    g_auto(GStrv) lines = g_strsplit(module, "\n", 0);
    for (GStrv line = lines; *line; line++) {
        g_autofree char *old = *line;
        *line = rewritten(target, source, old, opaque_pointers);
    }
    g_autofree char *text = g_strjoinv("\n", lines);
    g_autoptr(GError) error = NULL;
    if (!paths_overwrite(assembly, text, &error))
        run_error(target->run, "%s", error->message);
    return !error;
}

bool misplace_matters(const struct target *target, const json_t *finding)
{
    return json_array_size(target->moves) &&
           (text_is(finding, "rule", "alignment") ||
            texts_have(json_object_get(finding, "checks"), "alignment"));
}

char *misplace_linker_script(const struct target *target)
{
    GString *script = g_string_new("SECTIONS { .misplaced : SUBALIGN(1) {");
    EACH (move, target->moves) {
        const char *bare = text_at(move, "symbol") + strspn(text_at(move, "symbol"), "@\"");
        g_autofree char *symbol = g_strndup(bare, strcspn(bare, "\""));
        /* In a linker's pattern, ? stands for any character. */
        g_autofree char *name =
            g_strcanon(g_strdup(symbol), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.", '?');
        json_int_t offset = integer_at(move, "offset");
        g_string_append_printf(script, " . = ALIGN(%lld) + %lld; *(.bss.%s .data.%s)",
                               MAX(BOUNDARY, 2 * offset), offset, name, name);
    }
    g_string_append(script, " } } INSERT AFTER .data");
    return g_string_free(script, FALSE);
}
