/* Command-line parsing that every subcommand shares. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <glib.h>
#include <stdbool.h>

struct options {
    GStrv line;     /* the whole command line, from "heapproof" on */
    char *out;      /* --out, or NULL */
    GStrv operands; /* what is not an option; never NULL */
    GStrv passed;   /* what follows "--"; never NULL */
};

struct usage {
    const char *operands;        /* for example "[NAME...]" */
    const char *summary;         /* shown above the options */
    const GOptionEntry *entries; /* the command's own, or NULL; take text as ARG_FILENAME */
    bool takes_passed;           /* whether "-- ..." is kept apart; if not, it is operands */
};

/* Parses argv, adding --out and --help (which exits). On wrong usage says why and returns false.
 * Use as: g_auto(Options) options = {0}; */
bool options_parse(struct options *options, const struct usage *usage, int argc, char **argv);
void options_clear(struct options *options);

/* Whether low <= value <= high; if not, says so, naming the option. */
bool options_in_range(const char *option, gint64 value, gint64 low, gint64 high);

typedef struct options Options;
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

#endif
