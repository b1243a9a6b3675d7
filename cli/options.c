#include "cli/options.h"

#include <stdlib.h>
#include <string.h>

#include "cli/progress.h"

static GStrv copy_words(const char *first, char **words, int count)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    if (first)
        g_strv_builder_add(builder, first);
    for (int i = 0; i < count; i++)
        g_strv_builder_add(builder, words[i]);
    return g_strv_builder_end(builder);
}

/* GLib's own help has an ellipsis that comes out as "?" in the C locale. */
static _Noreturn void exit_with_help(GOptionContext *context)
{
    g_autofree char *help = g_option_context_get_help(context, TRUE, NULL);
    g_autoptr(GString) text = g_string_new(g_strchomp(help));
    g_string_replace(text, "\u2026", "...", 0);
    g_string_replace(text, "Application Options:", "Options:", 0);
    say_lines("%s", text->str);
    exit(EXIT_SUCCESS);
}

/* GLib would read -Ishared as seven short options, of which one asks for help. */
static const char *compiler_flag_among(char **words, int count)
{
    for (int at = 1; at < count; at++) {
        bool is_value = g_str_has_prefix(words[at - 1], "--") && !strchr(words[at - 1], '=') &&
                        g_file_test(words[at], G_FILE_TEST_EXISTS);
        if (!is_value &&
            g_regex_match_simple("^-([DILOUWfglm]|std=|i(nclude|system|quote)|pthread)", words[at],
                                 G_REGEX_RAW, 0))
            return words[at];
    }
    return NULL;
}

bool options_parse(struct options *options, const struct usage *usage, int argc, char **argv)
{
    int own = 0;
    while (own < argc && !(usage->takes_passed && strcmp(argv[own], "--") == 0))
        own++;
    options->line = copy_words("heapproof", argv, argc);
    options->passed = copy_words(NULL, argv + own + 1, argc - own - 1);

    const char *misplaced = usage->takes_passed ? compiler_flag_among(argv, own) : NULL;
    if (misplaced) {
        complain("'%s' is for the compiler, so it goes after `--`: heapproof %s ... -- %s",
                 misplaced, argv[0], misplaced);
        return false;
    }

    gboolean help = FALSE;
    const GOptionEntry shared[] = {
        {"out", 0, 0, G_OPTION_ARG_FILENAME, &options->out, "Write the results to DIR", "DIR"},
        {"help", 'h', 0, G_OPTION_ARG_NONE, &help, "Show this help", NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->operands, NULL, NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autofree char *name = g_strconcat("heapproof ", argv[0], NULL);
    g_set_prgname(name);
    g_autoptr(GOptionContext) context = g_option_context_new(usage->operands);
    g_option_context_set_summary(context, usage->summary);
    g_option_context_set_help_enabled(context, FALSE);
    if (usage->entries)
        g_option_context_add_main_entries(context, usage->entries, NULL);
    g_option_context_add_main_entries(context, shared, NULL);

    g_auto(GStrv) words = copy_words(NULL, argv, own);
    g_autoptr(GError) error = NULL;
    bool parsed = g_option_context_parse_strv(context, &words, &error);
    if (help)
        exit_with_help(context);
    if (!options->operands)
        options->operands = g_new0(char *, 1);
    if (!parsed)
        complain("%s; see '%s --help'", error->message, name);
    return parsed;
}

void options_clear(struct options *options)
{
    g_strfreev(options->line);
    g_free(options->out);
    g_strfreev(options->operands);
    g_strfreev(options->passed);
}

bool options_in_range(const char *option, gint64 value, gint64 low, gint64 high)
{
    if (low <= value && value <= high)
        return true;
    complain("%s must be from %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT ", not %" G_GINT64_FORMAT,
             option, low, high, value);
    return false;
}
