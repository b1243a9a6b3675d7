#include "cli/prove/shipped.h"

#include <stdlib.h>
#include <string.h>

#include "cli/prove/branches.h"
#include "cli/prove/builtins.h"
#include "cli/prove/cppflags.h"
#include "cli/prove/trust.h"

/* One source, compiled as a user would and with what Frama-C is shown. */
struct build {
    const char *source;
    struct process *shipped, *proved;
    char *listing; /* the file in which gcc lists the functions */
};

static void clear_build(void *build)
{
    g_free(((struct build *)build)->listing);
}

static struct process *compile(const struct prover *prover, const struct proof *proof,
                               const char *source, GPtrArray *pool)
{
    struct process *gcc = subject_compiler(proof->subject, prover->workspace);
    process_add(gcc, "-fkeep-inline-functions", "-S", "-o", "-", source, NULL);
#ifdef __x86_64__
    if (strcmp(proof->machine, DEFAULT_MACHINE) != 0)
        process_add(gcc, "-m32", NULL);
#endif
    /* It is the portable code that Frama-C proves. */
    const GArray *choices = proof->subject->choices;
    for (guint i = 0; i < choices->len; i++)
        process_add_printf(gcc, "-D%s", g_array_index(choices, struct choice, i).opt_out);
    gcc->limit = SURVEY_SECONDS;
    gcc->errors_apart = true;
    g_ptr_array_add(pool, gcc);
    return gcc;
}

GArray *shipped_start(const struct prover *prover, const struct proof *proof, GPtrArray *pool)
{
    GArray *builds = g_array_new(FALSE, FALSE, sizeof(struct build));
    g_array_set_clear_func(builds, clear_build);
    for (GStrv source = proof->subject->shipped; *source; source++) {
        struct build build = {*source, compile(prover, proof, *source, pool),
                              compile(prover, proof, *source, pool),
                              workspace_new_name(prover->workspace, ".txt")};
        process_add(build.shipped, "-Wuninitialized", "-aux-info", build.listing, NULL);
        process_add(build.proved, "-D__FRAMAC__", "-Ispecs", NULL);
        g_array_append_val(builds, build);
    }
    return builds;
}

static json_t *place_at(const char *file, json_int_t line)
{
    return json_pack("{s:o, s:I}", "file", results_text(file), "line", line);
}

/* Frama-C drops unused functions that have no contract, and never sees what #if hides from it. */
static void compare_functions(const struct prover *prover, struct proof *proof, const char *listing)
{
    g_autoptr(GRegex) definition =
        g_regex_new("^/\\* (.*):(\\d+):[NO]F \\*/.*?(\\w+) \\((?!\\*)", G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(definition, listing, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_auto(GStrv) groups = g_match_info_fetch_all(match);
        bool is_system = g_str_has_prefix(groups[1], "/usr/") &&
                         !g_strv_contains((const char *const *)proof->subject->included, groups[1]);
        if (is_system || flag_at(proof_function(proof, groups[3]), "defined") ||
            !settings_select(prover->settings, groups[3]))
            continue;
        json_auto_t *place = place_at(groups[1], strtol(groups[2], NULL, 10));
        proof_problem(
            proof, "no-contract", place, groups[3],
            "the compiler sees this function, but Frama-C has no body and contract for it");
    }
}

/* WP lets such a variable hold any value, but a compiler may do worse. */
static void find_unset_variables(struct proof *proof, const char *warnings)
{
    g_autoptr(GRegex) warning =
        g_regex_new("^(.*):(\\d+):\\d+: warning: (.*) \\[-Wuninitialized\\]$",
                    G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(warning, warnings, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_auto(GStrv) groups = g_match_info_fetch_all(match);
        json_auto_t *place = place_at(groups[1], strtol(groups[2], NULL, 10));
        proof_problem(proof, "warning", place, "", "%s", groups[3]);
    }
}

static bool compare_build(const struct prover *prover, struct proof *proof,
                          const struct build *build)
{
    if (!proof_tool_ran(prover, proof, "gcc", build->shipped) ||
        !proof_tool_ran(prover, proof, "gcc", build->proved))
        return false;
    /* Annotations are comments, so __FRAMAC__ must make no difference to the compiled code. */
    json_auto_t *place = place_at(build->source, 1);
    if (!g_string_equal(build->shipped->output, build->proved->output))
        proof_problem(proof, "other-code", place, "",
                      "this file compiles to other code when __FRAMAC__ is defined");
    find_unset_variables(proof, build->shipped->errors->str);
    g_autofree char *listing = workspace_read(prover->workspace, build->listing);
    if (!listing || !g_utf8_validate(listing, -1, NULL)) {
        run_error(prover->run, "%s: cannot parse gcc's list of functions", proof->subject->name);
        return false;
    }
    compare_functions(prover, proof, listing);
    return true;
}

/* A header that several sources include gives a copy of the function for each. */
static bool is_proved_alike(const struct prover *prover, const struct proof *proof,
                            const struct choice *choice)
{
    bool seen = false;
    EACH_AT (function, proof->survey, "functions") {
        if (!text_is(function, "file", choice->file) ||
            integer_at(function, "line") != choice->line)
            continue;
        const char *name = text_at(function, "name");
        if (!flag_at(function, "defined") || !builtins_fit(choice->builtin, proof->outline, name))
            return false;
        EACH (line, prover->trust)
            if (text_is(line, "function", name))
                return false;
        seen = true;
    }
    return seen;
}

static void audit_choice(const struct prover *prover, struct proof *proof,
                         const struct choice *choice)
{
    const struct builtin *builtin = choice->builtin;
    json_auto_t *place = place_at(choice->file, choice->line);
    json_object_set_new(place, "text",
                        json_sprintf("%s %s", builtin->contract, builtin->statement));
    if (!is_proved_alike(prover, proof, choice))
        proof_problem(proof, "other-code", place, "",
                      "%s may stand in only for a function that is proved to have this contract: "
                      "%s%s",
                      builtin->name, builtin->predicate, builtin->contract);
    if (!trust_claim(prover, proof, builtin->name, "builtin", place))
        proof_problem(proof, "assumption", place, "",
                      "%s would be assumed to meet this function's contract", builtin->name);
}

static bool is_switch(const struct subject *subject, const struct branch *branch)
{
    for (guint i = 0; i < subject->choices->len; i++) {
        const struct choice *choice = &g_array_index(subject->choices, struct choice, i);
        if (choice->switch_line == branch->line && strcmp(choice->file, branch->file) == 0)
            return true;
    }
    return false;
}

static void find_branches(const struct prover *prover, struct proof *proof)
{
    const struct subject *subject = proof->subject;
    for (guint i = 0; i < subject->choices->len; i++)
        audit_choice(prover, proof, &g_array_index(subject->choices, struct choice, i));
    g_auto(GStrv) decided = cppflags_macros(subject->flags);
    g_autoptr(GArray) branches = branches_find(subject->included, subject->texts, decided);
    for (guint i = 0; i < branches->len; i++) {
        const struct branch *branch = &g_array_index(branches, struct branch, i);
        if (is_switch(subject, branch))
            continue;
        json_auto_t *place = place_at(branch->file, branch->line);
        proof_problem(proof, "other-code", place, "",
                      "this code depends on %s, so another build may get code that is not proved%s",
                      branch->macro,
                      subject->own ? "; give -D or -U after `--` to say which build is meant" : "");
    }
}

bool shipped_compare(const struct prover *prover, struct proof *proof, const GArray *builds)
{
    for (guint i = 0; i < builds->len; i++)
        if (!compare_build(prover, proof, &g_array_index(builds, struct build, i)))
            return false;
    find_branches(prover, proof);
    return true;
}
