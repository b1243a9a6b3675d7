#include "cli/prove/prove.h"

#include <string.h>

#include "cli/allocators.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "cli/prove/judge.h"
#include "cli/prove/survey.h"
#include "cli/prove/table.h"
#include "cli/prove/trust.h"
#include "reports/describe.h"

/* One function of one proof, with its tasks. */
struct assignment {
    struct proof *proof;
    json_t *function;
    const struct task *goals, *smoke;
};

static bool check_settings(struct run *run, const struct prove_settings *settings)
{
    if (settings->machine && !g_strv_contains(results_machines, settings->machine))
        run_misuse(run, "--machine takes %s or %s, not '%s'", results_machines[0],
                   results_machines[1], settings->machine);
    else if (settings->goal && !g_regex_match_simple("^@?\\w+$", settings->goal, G_REGEX_RAW, 0))
        run_misuse(run, "--goal takes a clause's name or a kind such as @ensures, not '%s'",
                   settings->goal);
    else
        return true;
    return false;
}

bool prove_takes_files(GStrv operands)
{
    for (; *operands; operands++)
        if (strpbrk(*operands, "./"))
            return true;
    return false;
}

/* NULL after an error of the run. */
static GPtrArray *choose_subjects(const struct prover *prover, GStrv operands, GStrv passed)
{
    g_autoptr(GPtrArray) subjects = g_ptr_array_new_with_free_func(subject_free);
    if (prove_takes_files(operands)) {
        struct subject *own = subject_own(prover->run, prover->workspace, operands, passed);
        if (!own)
            return NULL;
        g_ptr_array_add(subjects, own);
        /* So that no contract is assumed. Each is proved apart, and so comes from the cache. */
        for (GStrv name = own->allocators; *name; name++) {
            struct subject *used = subject_built_in(prover->run, prover->workspace, *name);
            if (!used)
                return NULL;
            g_ptr_array_add(subjects, used);
        }
        return g_steal_pointer(&subjects);
    }
    g_auto(GStrv) names = allocators_choose(prover->run, operands);
    if (names && (passed[0] || prover->settings->trust)) {
        run_misuse(prover->run, "%s for your own files, not for a built-in allocator",
                   passed[0] ? "flags after `--` are" : "--trust is");
        return NULL;
    }
    for (GStrv name = names; name && *name; name++) {
        struct subject *subject = subject_built_in(prover->run, prover->workspace, *name);
        if (subject)
            g_ptr_array_add(subjects, subject);
    }
    return subjects->len ? g_steal_pointer(&subjects) : NULL;
}

static GPtrArray *plan_proofs(const GPtrArray *subjects, const struct prove_settings *settings)
{
    GPtrArray *proofs = g_ptr_array_new_with_free_func(proof_free);
    for (guint i = 0; i < subjects->len; i++) {
        for (const char *const *machine = results_machines; *machine; machine++) {
            bool wanted = settings->machine ? strcmp(*machine, settings->machine) == 0
                                            : machine == results_machines || settings->full;
            if (wanted)
                g_ptr_array_add(proofs, proof_new(subjects->pdata[i], *machine));
        }
    }
    return proofs;
}

/* Lemmas are proved together, as if they were one more function. */
static void add_lemmas(struct proof *proof)
{
    EACH_AT (clause, proof->survey, "clauses") {
        if (text_is(clause, "function", LEMMAS) && text_is(clause, "status", "never_tried")) {
            json_array_append_new(json_object_get(proof->survey, "functions"),
                                  json_pack("{s:s, s:s, s:I, s:b}", "name", LEMMAS, "file",
                                            text_at(clause, "file"), "line",
                                            integer_at(clause, "line"), "defined", true));
            return;
        }
    }
}

static void assign_tasks(const struct prover *prover, struct proof *proof, GHashTable *tasks,
                         GArray *assignments)
{
    add_lemmas(proof);
    EACH_AT (function, proof->survey, "functions") {
        const char *name = text_at(function, "name");
        if (!flag_at(function, "defined") || !settings_select(prover->settings, name))
            continue;
        struct assignment assignment = {proof, function,
                                        tasks_get(prover, tasks, proof, name, false), NULL};
        /* Nothing else shows that a user's preconditions can be met. */
        bool smoke =
            settings_want_smoke(prover->settings) ||
            (subject_owns(proof->subject, text_at(function, "file")) && !prover->settings->goal);
        if (smoke && strcmp(name, LEMMAS) != 0)
            assignment.smoke = tasks_get(prover, tasks, proof, name, true);
        g_array_append_val(assignments, assignment);
    }
}

static bool check_functions_exist(const struct prover *prover, const GArray *assignments)
{
    for (GStrv name = prover->settings->functions; name && *name; name++) {
        bool found = false;
        for (guint i = 0; i < assignments->len; i++)
            found |=
                text_is(g_array_index(assignments, struct assignment, i).function, "name", *name);
        if (!found) {
            run_misuse(prover->run, "--function: there is no function '%s' to prove", *name);
            return false;
        }
    }
    return true;
}

static void prove_functions(const struct prover *prover, GPtrArray *proofs)
{
    g_autoptr(GHashTable) tasks = tasks_new();
    g_autoptr(GArray) assignments = g_array_new(FALSE, FALSE, sizeof(struct assignment));
    bool all_surveyed = true;
    for (guint i = 0; i < proofs->len; i++) {
        struct proof *proof = proofs->pdata[i];
        all_surveyed &= !proof->incomplete && !proof->bare;
        if (!proof->incomplete && !proof->bare)
            assign_tasks(prover, proof, tasks, assignments);
    }
    if (!all_surveyed || check_functions_exist(prover, assignments))
        tasks_run(prover, tasks);
    for (guint i = 0; i < assignments->len; i++) {
        const struct assignment *each = &g_array_index(assignments, struct assignment, i);
        judge_function(prover, each->proof, each->function, each->goals, each->smoke);
    }
}

/* A line of proofs/trusted.txt is stale only if no allocator needs it. */
static bool saw_everything(const struct prover *prover, const GPtrArray *subjects,
                           const GPtrArray *proofs)
{
    for (guint i = 0; i < proofs->len; i++) {
        const struct proof *proof = proofs->pdata[i];
        if (proof->incomplete || proof->bare)
            return false;
    }
    g_auto(GStrv) all = allocators_choose(prover->run, (char *[]){NULL});
    return !settings_are_partial(prover->settings) &&
           (((const struct subject *)subjects->pdata[0])->own ||
            (all && g_strv_length(all) == subjects->len));
}

static void print_proof(const json_t *entry)
{
    EACH_AT (problem, entry, "problems") {
        g_autofree char *line = describe_problem(problem);
        g_autofree char *retry = describe_command(json_object_get(problem, "retry"));
        say_lines("%s%s%s", line, *retry ? "\n    retry: " : "", retry);
    }
    EACH_AT (function, entry, "functions")
        EACH_AT (goal, function, "goals")
            if (!text_is(goal, "status", "proved"))
                say("    WP goal %s: %s", text_at(goal, "name"), text_at(goal, "status"));
    g_autofree char *summary = describe_proof(entry);
    say("%s on %s: %s: %s", text_at(entry, "allocator"), text_at(entry, "machine"),
        text_at(entry, "status"), summary);
}

/* Returns whether there was anything to conclude. */
static bool conclude(const struct prover *prover, struct proof *proof)
{
    table_fill(prover, proof);
    bool failed = length_at(proof->entry, "problems");
    bool partial = settings_are_partial(prover->settings);
    bool empty = proof_totals(proof->entry).goals == 0;
    if (partial && empty && !failed && !proof->incomplete)
        return false; /* the filter was meant for another allocator */
    const char *status = proof->incomplete || empty ? "incomplete" : "passed";
    json_object_update_new(
        proof->entry,
        json_pack("{s:s, s:b, s:b, s:o}", "status", failed ? "failed" : status, "partial", partial,
                  "smoke", settings_want_smoke(prover->settings), "options",
                  results_texts((const char *const *)prover->workspace->options)));
    proof_shorten_paths(proof);
    json_array_append(prover->run->proofs, proof->entry);
    print_proof(proof->entry);
    return true;
}

/* A client's proof is worth no more than those of the allocators that it calls. */
static void rest_on_allocators(struct proof *client, const GPtrArray *proofs)
{
    for (guint i = 0; i < proofs->len; i++) {
        const struct proof *used = proofs->pdata[i];
        if (used->subject->own || used->machine != client->machine)
            continue;
        client->incomplete |= used->incomplete;
        if (length_at(used->entry, "problems"))
            proof_problem(client, "assumption", NULL, "",
                          "it relies on the contracts of %s, whose proof has a gap",
                          used->subject->name);
    }
}

static void point_to_the_page(const struct proof *proof)
{
    g_autofree char *page = g_canonicalize_filename(
        paths_in_checkout() ? "docs/" OWN_PROOFS_PAGE : "../doc/heapproof/docs/" OWN_PROOFS_PAGE,
        paths_root());
    if (proof->subject->own && length_at(proof->entry, "problems"))
        say("How to write contracts and close gaps: %s", page);
}

static void prove_subjects(const struct prover *prover, const GPtrArray *subjects)
{
    g_autoptr(GPtrArray) proofs = plan_proofs(subjects, prover->settings);
    survey_all(prover, proofs);
    prove_functions(prover, proofs);
    if (saw_everything(prover, subjects, proofs))
        trust_find_stale(prover, proofs->pdata[0]);
    bool concluded = false;
    for (guint i = 0; i < proofs->len; i++) {
        struct proof *proof = proofs->pdata[i];
        if (proof->subject->own)
            rest_on_allocators(proof, proofs);
        concluded |= conclude(prover, proof);
    }
    if (!concluded)
        run_error(prover->run, "no goal matches --function and --goal");
    point_to_the_page(proofs->pdata[0]);
}

bool prove_operands(struct run *run, GStrv operands, GStrv passed,
                    const struct prove_settings *settings)
{
    struct prover prover = {
        .run = run,
        .settings = settings,
        .workspace = check_settings(run, settings) ? workspace_open(run) : NULL,
        .jobs = settings->jobs ? (unsigned)settings->jobs : g_get_num_processors(),
    };
    if (!prover.workspace)
        return false;
    g_autoptr(GPtrArray) subjects = choose_subjects(&prover, operands, passed);
    const struct subject *first = subjects ? subjects->pdata[0] : NULL;
    json_auto_t *trust = first ? trust_read(run, first->uses_built_in, settings->trust) : NULL;
    prover.trust = trust;
    if (trust)
        prove_subjects(&prover, subjects);
    workspace_close(prover.workspace);
    return trust != NULL;
}
