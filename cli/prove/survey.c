#include "cli/prove/survey.h"

#include <stdlib.h>
#include <string.h>

#include "cli/progress.h"
#include "cli/prove/outline.h"
#include "cli/prove/trust.h"
#include "cli/prove/wp_log.h"

enum {
    SURVEY_SECONDS = 600
};

/* One proof's processes. Frama-C is first. Then the compiler runs twice on each file that ships:
 * as a user would run it, and with what Frama-C is shown. */
struct inquiry {
    guint first, count;
    char *print, *answer;
    GStrv listings;
};

static struct process *compile(const struct prover *prover, const char *source, GPtrArray *pool)
{
    struct process *gcc = workspace_process(prover->workspace, "gcc");
    process_add(gcc, "-std=c11", "-ffreestanding", "-fkeep-inline-functions", "-w", "-S", "-o", "-",
                source, NULL);
    gcc->limit = SURVEY_SECONDS;
    g_ptr_array_add(pool, gcc);
    return gcc;
}

static void start_inquiry(const struct prover *prover, struct proof *proof, GPtrArray *pool,
                          struct inquiry *inquiry)
{
    inquiry->first = pool->len;
    inquiry->print = workspace_new_name(prover->workspace, ".c");
    proof->parsed = workspace_new_name(prover->workspace, ".sav");
    struct process *framac =
        framac_parser(prover->workspace, proof->machine, proof->sources, proof->parsed);
    process_add(framac, "-print", "-print-libc", "-ocode", inquiry->print, NULL);
    inquiry->answer = framac_ask(prover->workspace, framac);
    framac->limit = SURVEY_SECONDS;
    g_ptr_array_add(pool, framac);

    inquiry->count = g_strv_length(proof->sources); /* the last is the client */
    inquiry->listings = g_new0(char *, inquiry->count);
    for (guint i = 0; i + 1 < inquiry->count; i++) {
        inquiry->listings[i] = workspace_new_name(prover->workspace, ".txt");
        process_add(compile(prover, proof->sources[i], pool), "-aux-info", inquiry->listings[i],
                    NULL);
        process_add(compile(prover, proof->sources[i], pool), "-D__FRAMAC__", "-Ispecs", "-Ialloc",
                    NULL);
    }
}

static bool read_survey(const struct prover *prover, struct proof *proof,
                        const struct inquiry *inquiry)
{
    json_auto_t *survey = framac_answer(prover->workspace, inquiry->answer);
    g_autofree char *print = workspace_read(prover->workspace, inquiry->print);
    if (!survey || !print)
        return false;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    EACH_AT (function, survey, "functions")
        g_hash_table_add(names, (char *)text_at(function, "name"));
    proof->outline = outline_parse(print, names);
    if (!proof->outline)
        return false;
    EACH_AT (function, survey, "functions") {
        const struct part *part = outline_function(proof->outline, text_at(function, "name"));
        if (flag_at(function, "defined") && !(part && *part->body))
            return false;
    }
    proof->survey = json_incref(survey);
    return true;
}

static const json_t *find_function(const struct proof *proof, const char *name)
{
    EACH_AT (function, proof->survey, "functions")
        if (text_is(function, "name", name))
            return function;
    return NULL;
}

/* Frama-C drops unused functions that have no contract, and never sees what #if hides from it. */
static void compare_with_compiler(const struct prover *prover, struct proof *proof,
                                  const char *listing)
{
    g_autoptr(GRegex) definition =
        g_regex_new("^/\\* (.*):(\\d+):[NO]F \\*/.*?(\\w+) \\((?!\\*)", G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(definition, listing, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_auto(GStrv) groups = g_match_info_fetch_all(match);
        if (flag_at(find_function(proof, groups[3]), "defined") ||
            !settings_select(prover->settings, groups[3]))
            continue;
        json_auto_t *place = json_pack("{s:s, s:I}", "file", groups[1], "line",
                                       (json_int_t)strtol(groups[2], NULL, 10));
        proof_problem(
            proof, "no-contract", place, groups[3],
            "the compiler sees this function, but Frama-C has no body and contract for it");
    }
}

/* Annotations are comments, so __FRAMAC__ must make no difference to the compiled code. */
static void compare_code(struct proof *proof, const char *source, const struct process *shipped,
                         const struct process *proved)
{
    if (g_string_equal(shipped->output, proved->output))
        return;
    json_auto_t *place = json_pack("{s:o, s:i}", "file", results_text(source), "line", 1);
    proof_problem(proof, "other-code", place, "",
                  "this file compiles to other code when __FRAMAC__ is defined");
}

static void audit_function(const struct prover *prover, struct proof *proof, const json_t *function)
{
    const char *name = text_at(function, "name");
    const struct part *part = outline_function(proof->outline, name);
    bool has_contract = false;
    unsigned variants = 0;
    EACH_AT (clause, proof->survey, "clauses") {
        if (!text_is(clause, "function", name))
            continue;
        if (flag_at(clause, "in_body"))
            variants += text_is(clause, "kind", "decreases");
        else
            has_contract |=
                text_is(clause, "kind", "ensures") || text_is(clause, "kind", "assigns");
        if (text_is(clause, "kind", "terminates") && !text_is(clause, "text", "terminates \\true"))
            proof_problem(proof, "termination", function, name, "'%s' lets it run for ever",
                          text_at(clause, "text"));
    }
    if (!has_contract)
        proof_problem(proof, "no-contract", function, name, "the function has no contract");
    if (!flag_at(function, "defined")) {
        if (!part || part->ghost || !trust_claim(prover, proof, name, "callback", function))
            proof_problem(proof, "assumption", function, name,
                          "the function has no body, so its contract would be assumed");
    } else if (outline_count(part->body, "while") > variants) { /* every loop is printed as one */
        proof_problem(proof, "termination", function, name, "a loop has no variant");
    }
}

static void audit_assumptions(const struct prover *prover, struct proof *proof)
{
    EACH_AT (clause, proof->survey, "clauses") {
        const char *name = text_at(clause, "function");
        const json_t *function = find_function(proof, name);
        bool assumed =
            text_is(clause, "status", "considered_valid") || text_is(clause, "kind", "axiomatic");
        if (assumed && (!function || flag_at(function, "defined")) &&
            settings_select(prover->settings, name))
            proof_problem(proof, "assumption", clause, name, "'%s' is assumed, not proved",
                          text_at(clause, "text"));
    }
    /* WP does not check that a recursion is well founded, and one that is not proves anything. */
    for (guint i = 0; i < proof->outline->len; i++) {
        const struct part *part = proof->outline->pdata[i];
        if (part->recursive && !trust_claim(prover, proof, part->names[0], "recursive", NULL))
            proof_problem(proof, "assumption", NULL, part->names[0],
                          "a recursive logic definition is assumed to be well founded");
    }
}

/* A cast that WP cannot follow belongs in the pointer layer: in a function that has a trusted
 * line, or in the contract of one. */
static bool may_cast(const struct prover *prover, struct proof *proof, const json_t *function)
{
    const char *name = text_at(function, "name");
    if (trust_claim(prover, proof, name, "cast", function))
        return true;
    const struct part *part = outline_function(proof->outline, name);
    EACH (line, prover->trust)
        if (text_is(line, "function", name) ||
            (part && outline_count(part->body, text_at(line, "function"))))
            return true;
    return false;
}

void survey_warnings(const struct prover *prover, struct proof *proof, const json_t *log,
                     const json_t *function)
{
    /* Each of these leads to a goal, or only makes goals harder. */
    static const char harmless[] = "^(Missing terminates clause|Failed smoke-test|"
                                   "\\\\valid_function not yet implemented|"
                                   "No 'assigns.*Callers assumptions might be imprecise)";
    EACH_AT (warning, log, "warnings") {
        const char *text = text_at(warning, "text");
        if (g_regex_match_simple(harmless, text, G_REGEX_DOTALL, 0) ||
            (g_str_has_prefix(text, "Cast with incompatible") && may_cast(prover, proof, function)))
            continue;
        proof_problem(proof, "warning", integer_at(warning, "line") ? warning : function,
                      text_at(function, "name"), "a warning may hide an assumption: %s", text);
    }
}

static bool finish_inquiry(const struct prover *prover, struct proof *proof, const GPtrArray *pool,
                           const struct inquiry *inquiry)
{
    if (inquiry->count == 1) {
        run_error(prover->run, "%s has no code: no file matches alloc/%s_*.c", proof->allocator,
                  proof->allocator);
        return false;
    }
    for (guint i = 0; i < 2 * inquiry->count - 1; i++) {
        const struct process *process = pool->pdata[inquiry->first + i];
        if (process->status == 0)
            continue;
        g_autofree char *outcome = process_outcome(process);
        if (!process_interrupted())
            run_error(prover->run, "%s: %s %s on the sources:\n%s", proof->allocator,
                      i ? "gcc" : "frama-c", outcome, process->output->str);
        return false;
    }
    if (!read_survey(prover, proof, inquiry)) {
        run_error(prover->run, "%s: cannot parse Frama-C's account of the sources",
                  proof->allocator);
        return false;
    }
    for (guint i = 0; inquiry->listings[i]; i++) {
        void *const *compilers = pool->pdata + inquiry->first + 1 + 2 * i;
        compare_code(proof, proof->sources[i], compilers[0], compilers[1]);
        g_autofree char *listing = workspace_read(prover->workspace, inquiry->listings[i]);
        if (!listing || !g_utf8_validate(listing, -1, NULL)) {
            run_error(prover->run, "%s: cannot parse gcc's list of functions", proof->allocator);
            return false;
        }
        compare_with_compiler(prover, proof, listing);
    }
    const struct process *framac = pool->pdata[inquiry->first];
    json_auto_t *log = wp_log_parse(framac->output->str);
    survey_warnings(prover, proof, log, NULL);
    EACH_AT (function, proof->survey, "functions")
        if (settings_select(prover->settings, text_at(function, "name")))
            audit_function(prover, proof, function);
    audit_assumptions(prover, proof);
    return true;
}

void survey_all(const struct prover *prover, GPtrArray *proofs)
{
    progress("prove: reading the sources");
    g_autoptr(GPtrArray) pool = process_pool_new();
    g_autofree struct inquiry *inquiries = g_new0(struct inquiry, proofs->len);
    for (guint i = 0; i < proofs->len; i++)
        start_inquiry(prover, proofs->pdata[i], pool, &inquiries[i]);
    process_run_pool(pool, prover->jobs, NULL, NULL);
    for (guint i = 0; i < proofs->len; i++) {
        struct proof *proof = proofs->pdata[i];
        proof->incomplete = !finish_inquiry(prover, proof, pool, &inquiries[i]);
        g_free(inquiries[i].print);
        g_free(inquiries[i].answer);
        g_strfreev(inquiries[i].listings);
    }
}
