#include "cli/prove/survey.h"

#include <string.h>

#include "cli/progress.h"
#include "cli/prove/outline.h"
#include "cli/prove/shipped.h"
#include "cli/prove/trust.h"
#include "cli/prove/wp_log.h"

/* One proof's processes. */
struct inquiry {
    struct process *framac;
    char *print, *answer;
    GArray *builds; /* see shipped.h */
};

static void start_inquiry(const struct prover *prover, struct proof *proof, GPtrArray *pool,
                          struct inquiry *inquiry)
{
    inquiry->print = workspace_new_name(prover->workspace, ".c");
    proof->parsed = workspace_new_name(prover->workspace, ".sav");
    struct process *framac =
        framac_parser(prover->workspace, proof->machine, proof->subject->parsed,
                      proof->subject->flags_file, proof->parsed);
    process_add(framac, "-print", "-print-libc", "-ocode", inquiry->print, NULL);
    inquiry->answer = framac_ask(prover->workspace, framac);
    framac->limit = SURVEY_SECONDS;
    g_ptr_array_add(pool, framac);
    inquiry->framac = framac;
    inquiry->builds = shipped_start(prover, proof, pool);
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

static bool is_promise(const json_t *clause)
{
    return text_is(clause, "kind", "ensures") || text_is(clause, "kind", "assigns");
}

static void report_assumed(struct proof *proof, const json_t *clause, const char *function)
{
    proof_problem(proof, "assumption", clause, function, "'%s' is assumed, not proved",
                  text_at(clause, "text"));
}

/* A user's files may use the C library, as Frama-C's headers describe it. */
static bool in_library(const struct proof *proof, const json_t *place)
{
    return proof->subject->own && g_str_has_prefix(text_at(place, "file"), FRAMAC_SHARE "/");
}

static bool is_used(const struct proof *proof, const char *function)
{
    for (guint i = 0; i < proof->outline->len; i++) {
        const struct part *part = proof->outline->pdata[i];
        if (strstr(part->body, function) && outline_count(part->body, function))
            return true;
    }
    return false;
}

static void audit_library_function(struct proof *proof, const char *name)
{
    trust_library(proof, name);
    EACH_AT (clause, proof->survey, "clauses") {
        if (!text_is(clause, "function", name) || !text_is(clause, "kind", "ensures"))
            continue;
        if (!in_library(proof, clause))
            report_assumed(proof, clause, name);
        else if (g_str_has_suffix(text_at(clause, "text"), ": \\false"))
            proof_problem(proof, "termination", NULL, name,
                          "it does not return, so anything could be proved after a call");
    }
}

static bool in_allocator(const struct proof *proof, const json_t *place)
{
    return proof->subject->allocators[0] && g_str_has_prefix(text_at(place, "file"), "alloc/");
}

/* The allocator's own proof covers what its header says, and no clause that a client adds. */
static void audit_allocator_function(struct proof *proof, const char *name)
{
    EACH_AT (clause, proof->survey, "clauses")
        if (text_is(clause, "function", name) &&
            subject_owns(proof->subject, text_at(clause, "file")) && is_promise(clause))
            report_assumed(proof, clause, name);
}

static bool is_declared_by_allocator(const struct proof *proof, const char *name)
{
    EACH_AT (clause, proof->survey, "clauses")
        if (text_is(clause, "function", name) && in_allocator(proof, clause))
            return true;
    return false;
}

static void audit_function(const struct prover *prover, struct proof *proof, const json_t *function)
{
    const char *name = text_at(function, "name");
    const struct part *part = outline_function(proof->outline, name);
    if (in_library(proof, function) && !flag_at(function, "defined")) {
        if (is_used(proof, name))
            audit_library_function(proof, name);
        return;
    }
    if (!flag_at(function, "defined") && is_declared_by_allocator(proof, name)) {
        audit_allocator_function(proof, name);
        return;
    }
    bool has_contract = false;
    unsigned variants = 0;
    EACH_AT (clause, proof->survey, "clauses") {
        if (!text_is(clause, "function", name))
            continue;
        if (flag_at(clause, "in_body"))
            variants += text_is(clause, "kind", "decreases");
        else
            has_contract |= is_promise(clause);
        if (text_is(clause, "kind", "terminates") && !text_is(clause, "text", "terminates \\true"))
            proof_problem(proof, "termination", function, name, "'%s' lets it run for ever",
                          text_at(clause, "text"));
    }
    if (part && outline_count(part->body, "__cleanup__"))
        proof_problem(proof, "other-code", function, name,
                      "Frama-C leaves out the call that the cleanup attribute makes");
    if (!has_contract)
        proof_problem(proof, "no-contract", function, name, "the function has no contract");
    if (!flag_at(function, "defined")) {
        if (!part || part->ghost || !trust_claim(prover, proof, name, "callback", function))
            proof_problem(proof, "assumption", function, name,
                          "the function has no body, so its contract would be assumed");
    } else if (!part || outline_count(part->body, "while") > variants) {
        /* Every loop is printed as a `while`. */
        proof_problem(proof, "termination", function, name, "a loop has no variant");
    }
}

/* The C library has axiomatics that only declare names. They assume nothing, and have no line. */
static bool only_declares(const struct proof *proof, const json_t *clause)
{
    g_autofree char *heading = g_strconcat(text_at(clause, "text"), " {", NULL);
    for (guint i = 0; i < proof->outline->len && !integer_at(clause, "line"); i++) {
        const char *text = ((const struct part *)proof->outline->pdata[i])->interface;
        if (strstr(text, heading))
            return !strpbrk(text, "=:");
    }
    return false;
}

static void audit_assumptions(const struct prover *prover, struct proof *proof)
{
    EACH_AT (clause, proof->survey, "clauses") {
        const char *name = text_at(clause, "function");
        const json_t *function = proof_function(proof, name);
        bool assumed = text_is(clause, "status", "considered_valid") ||
                       (text_is(clause, "kind", "axiomatic") && !only_declares(proof, clause));
        if (assumed && !function && in_library(proof, clause))
            trust_library(proof, NULL);
        else if (assumed && (!function || flag_at(function, "defined")) &&
                 settings_select(prover->settings, name))
            report_assumed(proof, clause, name);
    }
    /* WP does not check that a recursion is well founded, and one that is not proves anything. */
    for (guint i = 0; i < proof->outline->len; i++) {
        const struct part *part = proof->outline->pdata[i];
        if (part->recursive && !trust_claim(prover, proof, part->names[0], "recursive", NULL))
            proof_problem(proof, "assumption", NULL, part->names[0],
                          "a recursive logic definition is assumed to be well founded");
    }
}

/* A cast that WP cannot follow belongs in the pointer layer: a function with a trusted clause. */
static bool may_cast(const struct prover *prover, struct proof *proof, const json_t *function)
{
    const char *name = text_at(function, "name");
    EACH (line, prover->trust)
        if (text_is(line, "function", name) && !text_is(line, "clause", "function_pointer") &&
            !text_is(line, "clause", "cast"))
            return true;
    return trust_claim(prover, proof, name, "cast", function);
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

/* Without this, a file of which Frama-C keeps nothing would have no gap. */
static void require_a_contract(struct proof *proof)
{
    EACH_AT (clause, proof->survey, "clauses")
        if (subject_owns(proof->subject, text_at(clause, "file")) &&
            flag_at(proof_function(proof, text_at(clause, "function")), "defined") &&
            is_promise(clause))
            return;
    proof->bare = true;
    json_auto_t *place = json_pack("{s:s, s:i}", "file", proof->subject->shipped[0], "line", 1);
    proof_problem(proof, "no-contract", place, "",
                  "no function has a contract, so there is nothing to prove; see " OWN_PROOFS_PAGE
                  " in heapproof's docs");
}

static bool finish_inquiry(const struct prover *prover, struct proof *proof,
                           const struct inquiry *inquiry)
{
    if (!proof_tool_ran(prover, proof, "frama-c", inquiry->framac))
        return false;
    if (!read_survey(prover, proof, inquiry)) {
        run_error(prover->run, "%s: cannot parse Frama-C's account of the sources",
                  proof->subject->name);
        return false;
    }
    if (proof->subject->own)
        require_a_contract(proof);
    if (proof->bare)
        return true;
    if (!shipped_compare(prover, proof, inquiry->builds))
        return false;
    json_auto_t *log = wp_log_parse(inquiry->framac->output->str);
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
        proof->incomplete = !finish_inquiry(prover, proof, &inquiries[i]);
        g_free(inquiries[i].print);
        g_free(inquiries[i].answer);
        g_array_unref(inquiries[i].builds);
    }
}
