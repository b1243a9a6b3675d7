#include "cli/board/budget.h"

#include <string.h>

#include "cli/progress.h"

#define KIB G_GUINT64_CONSTANT(1024)
#define MOST_BYTES (KIB * KIB * KIB)
/* Room for an arena of a few KiB at any offset from a page. */
#define SMALLEST_WORKSPACE (12 * KIB)
/* A script's row in the table, and the ends and the padding of its two strings. */
#define FLASH_PER_SCRIPT 24

struct amounts {
    guint64 ram, flash;
};

/* The board's compiler is not at hand, so these are what the code and its variables are allowed on a
 * Cortex-M with gcc -Os. tests/board_long.sh holds them to that. */
static const struct amounts harness_allowance = {38 * KIB, 68 * KIB};
static const struct amounts built_in_allowance = {35 * KIB, 12 * KIB};

static bool read_amount(const char *option, const char *text, guint64 *bytes)
{
    char *unit = NULL;
    *bytes = g_ascii_strtoull(text, &unit, 10);
    guint64 factor = g_ascii_strcasecmp(unit, "K") == 0   ? KIB
                     : g_ascii_strcasecmp(unit, "M") == 0 ? KIB * KIB
                                                          : !*unit;
    if (g_ascii_isdigit(*text) && factor && *bytes <= MOST_BYTES / factor) {
        *bytes *= factor;
        return true;
    }
    complain("%s takes up to 1024M, as bytes or with K or M, and not '%s'", option, text);
    return false;
}

static bool suffices(const char *option, const char *text, guint64 given, guint64 needed)
{
    if (given < needed)
        complain("%s %s is too little: this needs at least %" G_GUINT64_FORMAT "K", option, text,
                 (needed + KIB - 1) / KIB);
    return given >= needed;
}

static bool may_fit_ram(const struct export_plan *plan, const struct exported_script *script)
{
    return script->arena < plan->workspace;
}

static void fill_flash(const struct export_plan *plan, guint64 *left, bool fitting_ram)
{
    for (guint at = 0; at < plan->scripts->len; at++) {
        struct exported_script *script = plan->scripts->pdata[at];
        if (may_fit_ram(plan, script) != fitting_ram || script->bytes->len > *left)
            continue;
        script->is_in_flash = true;
        *left -= script->bytes->len;
    }
}

bool budget_share_out(struct export_plan *plan)
{
    struct amounts given, taken = harness_allowance;
    if (!read_amount("--ram", plan->ram, &given.ram) ||
        !read_amount("--flash", plan->flash, &given.flash))
        return false;
    if (*plan->built_in) {
        taken.ram += built_in_allowance.ram;
        taken.flash += built_in_allowance.flash;
    }
    /* A script that is left out is still named. */
    guint64 shortest = G_MAXUINT64;
    taken.flash += strlen(plan->off);
    for (guint at = 0; at < plan->scripts->len; at++) {
        const struct exported_script *script = plan->scripts->pdata[at];
        taken.flash += strlen(script->name) + FLASH_PER_SCRIPT;
        shortest = MIN(shortest, script->bytes->len);
    }
    if (!suffices("--ram", plan->ram, given.ram, taken.ram + SMALLEST_WORKSPACE) ||
        !suffices("--flash", plan->flash, given.flash, taken.flash + shortest))
        return false;
    guint64 left = given.flash - taken.flash;
    plan->workspace = (given.ram - taken.ram) / 8 * 8;
    fill_flash(plan, &left, true);
    fill_flash(plan, &left, false);
    return true;
}

guint budget_say_losses(const struct export_plan *plan)
{
    guint left_out = 0;
    for (guint at = 0; at < plan->scripts->len; at++) {
        const struct exported_script *script = plan->scripts->pdata[at];
        left_out += !script->is_in_flash;
        if (!script->is_in_flash)
            say("%s: will not run: --flash %s has no room for its %zu bytes", script->name,
                plan->flash, script->bytes->len);
        else if (!may_fit_ram(plan, script))
            say("%s: note: --ram %s has no room for its arena of %" G_GUINT64_FORMAT
                " bytes, so it will run only with HP_UNTOUCHED_RANGE",
                script->name, plan->ram, script->arena);
    }
    return left_out;
}
