#include "cli/board/source.h"

#include <string.h>

#include "cli/board/harness.h"
#include "fuzz/script/bytes.h"
#include "reports/results.h"

#define INPUT_BYTES_ON_A_LINE 24

/* Whatever came from the user goes through here, and so is never code. `?` might start a trigraph. */
static void append_literal(GString *source, const char *bytes, size_t length)
{
    g_string_append_c(source, '"');
    for (size_t at = 0; at < length; at++) {
        unsigned char byte = (unsigned char)bytes[at];
        if (byte == '\n')
            g_string_append(source, "\\n");
        else if (byte < ' ' || byte > '~' || strchr("\"\\?", byte))
            g_string_append_printf(source, "\\%03o", byte);
        else
            g_string_append_c(source, bytes[at]);
    }
    g_string_append_c(source, '"');
}

static void append_contents(GString *source, const GString *bytes)
{
    bool is_text = (unsigned char)bytes->str[0] != HP_MAGIC;
    for (size_t at = 0, length = 0; at < bytes->len; at += length) {
        length = is_text ? strcspn(bytes->str + at, "\n") + 1
                         : MIN(INPUT_BYTES_ON_A_LINE, bytes->len - at);
        g_string_append(source, "\n     ");
        append_literal(source, bytes->str + at, length);
    }
}

static void append_script(GString *source, const struct exported_script *script)
{
    g_string_append(source, "    {");
    append_literal(source, script->name, strlen(script->name));
    g_string_append(source, script->is_in_flash ? "," : ", NULL");
    if (script->is_in_flash)
        append_contents(source, script->bytes);
    g_string_append_printf(source, ", %zu, %s},\n", script->bytes->len,
                           script->is_of_corpus ? "true" : "false");
}

static void append_scripts(GString *source, const struct export_plan *plan)
{
    const char *const settings[][2] = {{"version", HEAPPROOF_VERSION},
                                       {"built_in", plan->built_in},
                                       {"ram", plan->ram},
                                       {"flash", plan->flash},
                                       {"off", plan->off}};
    g_string_append(source, "\n// ---- The scripts\n"
                            "static const struct hp_exported_script hp_exported_scripts[] = {\n");
    for (guint at = 0; at < plan->scripts->len; at++)
        append_script(source, plan->scripts->pdata[at]);
    g_string_append(source, "};\n\nconst struct hp_export hp_export = {\n");
    for (size_t at = 0; at < G_N_ELEMENTS(settings); at++) {
        g_string_append_printf(source, "    .%s = ", settings[at][0]);
        append_literal(source, settings[at][1], strlen(settings[at][1]));
        g_string_append(source, ",\n");
    }
    g_string_append_printf(
        source, "    .is_partial = %s,\n    .count = %u,\n    .scripts = hp_exported_scripts};\n",
        plan->is_partial ? "true" : "false", plan->scripts->len);
}

char *source_for_board(const struct export_plan *plan)
{
    g_autoptr(GString) source = g_string_new(
        EXPORT_MARK
        " " HEAPPROOF_VERSION ", under the MIT licence. It runs the scripts at its\n"
        " * end on a board. Compile it as C11 with gcc or clang and -Os. Define "
        "hp_board_print, call\n"
        " * hp_board_run, and give what is printed to `heapproof report`. heapproof.h "
        "describes both. */\n"
        "#pragma GCC diagnostic ignored \"-Wunused-function\"\n"
        "#pragma GCC diagnostic ignored \"-Wformat\"\n"
        "#pragma GCC diagnostic ignored \"-Waddress\"\n"
        "#pragma GCC diagnostic ignored \"-Wtype-limits\"\n"
        "#ifdef __clang__\n"
        "#pragma clang diagnostic ignored \"-Wtautological-constant-out-of-range-compare\"\n"
        "#endif\n");
    g_string_append_printf(source, "#define HP_BOARD_WORKSPACE %" G_GUINT64_FORMAT "\n",
                           plan->workspace);
    if (!harness_append(source, plan->built_in))
        return NULL;
    append_scripts(source, plan);
    return g_strdup(source->str);
}
