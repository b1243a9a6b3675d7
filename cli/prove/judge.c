/* WP is asked twice: for the goals that it tried, and for the status of every clause. A function
 * passes only if neither account has a gap. */
#include "cli/prove/judge.h"

#include <string.h>

#include "cli/prove/outline.h"
#include "cli/prove/survey.h"
#include "cli/prove/trust.h"

static bool is_goal(const json_t *clause)
{
    /* Preconditions are proved at each call, as instances; the rest only group or guard others. */
    static const char *const not_goals[] = {"requires",  "assumes",   "behavior",
                                            "reachable", "axiomatic", NULL};
    return !g_strv_contains(not_goals, text_at(clause, "kind")) &&
           !text_is(clause, "status", "considered_valid"); /* the survey has dealt with these */
}

/* "Under hypotheses" means other functions' contracts, which have tasks of their own. */
static bool is_proved(const json_t *clause)
{
    static const char *const proved[] = {"valid", "valid_under_hyp", "valid_but_dead", NULL};
    return g_strv_contains(proved, text_at(clause, "status"));
}

/* What --goal takes to select this clause, or NULL. */
static const char *selector(const json_t *clause)
{
    static const char *const kinds[][2] = {
        {"ensures", "@ensures"},   {"assigns", "@assigns"},          {"assert", "@assert"},
        {"instance", "@requires"}, {"loop_invariant", "@invariant"}, {"decreases", "@variant"},
        {"check", "@check"},       {"terminates", "@terminates"},
    };
    if (g_regex_match_simple("^\\w+$", clause_name(clause), 0, 0) &&
        !text_is(clause, "kind", "extension"))
        return clause_name(clause);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (text_is(clause, "kind", kinds[i][0]))
            return kinds[i][1];
    return NULL;
}

static void add_retry(json_t *problem, const struct prover *prover, const struct proof *proof,
                      const char *option, const char *value)
{
    const struct subject *subject = proof->subject;
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(words, "heapproof", "prove", NULL);
    g_strv_builder_addv(words, (const char **)subject->operands);
    g_strv_builder_add_many(words, "--function", text_at(problem, "function"), option, value, NULL);
    g_autofree char *machine = g_strconcat("--machine=", proof->machine, NULL);
    if (strcmp(proof->machine, DEFAULT_MACHINE) != 0)
        g_strv_builder_add(words, machine);
    if (prover->settings->trust && subject->own)
        g_strv_builder_add_many(words, "--trust", prover->settings->trust, NULL);
    if (subject->passed && subject->passed[0]) {
        g_strv_builder_add(words, "--");
        g_strv_builder_addv(words, (const char **)subject->passed);
    }
    g_auto(GStrv) retry = g_strv_builder_end(words);
    json_object_set_new(problem, "retry", results_texts((const char *const *)retry));
}

static char *describe(const json_t *clause)
{
    enum {
        LONGEST = 200
    };
    g_autoptr(GRegex) instance =
        g_regex_new("^status of '(.*)' of (\\w+) at stmt \\d+$", 0, 0, NULL);
    g_autofree char *text =
        g_regex_replace(instance, text_at(clause, "text"), -1, 0, "call of \\2: \\1", 0, NULL);
    if (g_utf8_strlen(text, -1) <= LONGEST)
        return g_steal_pointer(&text);
    g_autofree char *start = g_utf8_substring(text, 0, LONGEST);
    return g_strconcat(start, "...", NULL);
}

/* A stored outcome has the lines of the day that it was made; the survey has today's. */
static const json_t *place_of(const struct proof *proof, const json_t *function,
                              const json_t *clause, const struct task *task)
{
    if (!task->cached && integer_at(clause, "line"))
        return clause;
    EACH_AT (current, proof->survey, "clauses")
        if (text_is(current, "function", text_at(clause, "function")) &&
            text_is(current, "text", text_at(clause, "text")) && integer_at(current, "line"))
            return current;
    return function;
}

static const char *judge_clause(const struct prover *prover, struct proof *proof,
                                const json_t *clause)
{
    if (is_proved(clause))
        return "proved";
    bool untried = text_is(clause, "status", "never_tried");
    if (untried && trust_claim_clause(prover, proof, clause))
        return "trusted";
    if (untried && prover->settings->goal)
        return NULL;
    g_autofree char *text = describe(clause);
    json_t *problem =
        proof_problem(proof, untried ? "untried" : "unproved", clause, text_at(clause, "function"),
                      "%s: %s", untried ? "never tried" : "unproved", text);
    json_object_set_new(problem, "clause", json_string(clause_name(clause)));
    add_retry(problem, prover, proof, selector(clause) ? "--goal" : NULL, selector(clause));
    return "failed";
}

static size_t problem_count(const struct proof *proof)
{
    return length_at(proof->entry, "problems");
}

static void judge_goals(const struct prover *prover, struct proof *proof, const json_t *function,
                        const struct task *task)
{
    size_t before = problem_count(proof);
    EACH_AT (stored, task->outcome, "clauses") {
        if (!is_goal(stored))
            continue;
        json_auto_t *clause = json_copy(stored);
        if (!is_proved(clause)) {
            const json_t *place = place_of(proof, function, stored, task);
            json_object_set(clause, "file", json_object_get(place, "file"));
            json_object_set(clause, "line", json_object_get(place, "line"));
        }
        const char *verdict = judge_clause(prover, proof, clause);
        if (verdict && json_object_set_new(clause, "verdict", json_string(verdict)) == 0)
            json_array_append(proof->clauses, clause);
    }
    const char *name = text_at(function, "name");
    const json_t *log = json_object_get(task->outcome, "log");
    EACH_AT (goal, log, "goals")
        if (problem_count(proof) == before && !text_is(goal, "status", "proved"))
            add_retry(proof_problem(proof, "unproved", function, name, "unproved: goal %s",
                                    text_at(goal, "name")),
                      prover, proof, NULL, NULL);
    if (!length_at(log, "goals") && !prover->settings->goal)
        proof_problem(proof, "untried", function, name, "WP made no goal for this function");
    if (strcmp(name, LEMMAS) != 0) /* that run repeats every function's warnings */
        survey_warnings(prover, proof, log, function);
}

static json_t *judge_smoke(const struct prover *prover, struct proof *proof, const json_t *function,
                           const struct task *task)
{
    const json_t *log = json_object_get(task->outcome, "log");
    json_int_t passed = 0;
    EACH_AT (test, log, "smoke") {
        passed += flag_at(test, "passed");
        if (flag_at(test, "passed"))
            continue;
        /* WP gives the line of each failure in a warning, in the same order. */
        const json_t *place = function;
        json_int_t earlier = (json_int_t)test_index - passed;
        EACH_AT (warning, log, "warnings")
            if (text_is(warning, "text", "Failed smoke-test") && earlier-- == 0)
                place = warning;
        add_retry(proof_problem(proof, "smoke", place, text_at(function, "name"),
                                "smoke test %s failed: assumptions contradict or code is dead",
                                text_at(test, "name")),
                  prover, proof, "--smoke", NULL);
    }
    return json_pack("{s:I, s:I, s:f}", "passed", passed, "total",
                     (json_int_t)length_at(log, "smoke"), "seconds",
                     number_at(task->outcome, "seconds"));
}

static const char *function_kind(const struct proof *proof, const json_t *function)
{
    const struct part *part = outline_function(proof->outline, text_at(function, "name"));
    if (!part || part->ghost)
        return "ghost";
    return g_str_has_prefix(text_at(function, "file"), "proofs/") ? "client" : "code";
}

void judge_function(const struct prover *prover, struct proof *proof, const json_t *function,
                    const struct task *goals, const struct task *smoke)
{
    const char *name = text_at(function, "name");
    json_t *entry =
        json_pack("{s:s, s:s, s:I, s:s, s:b, s:f}", "name", name, "file", text_at(function, "file"),
                  "line", integer_at(function, "line"), "kind", function_kind(proof, function),
                  "cached", goals->cached, "seconds", number_at(goals->outcome, "seconds"));
    json_array_append_new(json_object_get(proof->entry, "functions"), entry);
    if (smoke && smoke->outcome)
        json_object_set_new(entry, "smoke", judge_smoke(prover, proof, function, smoke));
    if (goals->outcome) {
        judge_goals(prover, proof, function, goals);
        json_object_set(entry, "goals",
                        json_object_get(json_object_get(goals->outcome, "log"), "goals"));
    }
    bool ran = goals->outcome && (!smoke || smoke->outcome);
    proof->incomplete |= !ran;
    const char *status = ran ? "passed" : "incomplete";
    EACH_AT (problem, proof->entry, "problems")
        if (text_is(problem, "function", name))
            status = "failed";
    json_object_set_new(entry, "status", json_string(status));
}
