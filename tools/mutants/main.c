/* make mutants: puts small faults into each allocator, and tells whether the proof, the fuzzer or
 * both catch each one. Exits with 1 if one survives and is not listed as equivalent. */
#include <string.h>

#include "cli/commands.h"
#include "cli/lines.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "tools/mutants/trial.h"

static const char equivalents_file[] = "proofs/equivalent-mutants.txt";

struct plan {
    int sample, seed, fuzz_seconds, jobs;
    gboolean all;
    GRegex *only;
    GPtrArray *equivalents; /* of struct line */
    GHashTable *ids;        /* of every possible fault so far */
};

struct outcome {
    bool compiles, proof_ran, by_proof;
    char *fuzzer_rule;
};

struct tally {
    unsigned tried, both, proof, fuzzer, equivalent, wrong, untried;
};

static bool is_listed(const struct plan *plan, const struct fault *fault)
{
    for (guint i = 0; i < plan->equivalents->len; i++) {
        const struct line *line = plan->equivalents->pdata[i];
        if (strcmp(line->words[0], fault->id) == 0 && line->words[1])
            return true;
    }
    return false;
}

static const char *count(struct tally *tally, const struct outcome *outcome, bool listed)
{
    tally->tried++;
    if (listed == (outcome->fuzzer_rule != NULL) && (listed || !outcome->by_proof)) {
        tally->wrong++;
        return listed ? "NOT EQUIVALENT" : "SURVIVED";
    }
    if (listed) {
        tally->equivalent++;
        return "equivalent";
    }
    if (outcome->by_proof && outcome->fuzzer_rule) {
        tally->both++;
        return "both";
    }
    ++*(outcome->by_proof ? &tally->proof : &tally->fuzzer);
    return outcome->by_proof ? "proof" : "fuzzer";
}

static void print_row(const struct fault *fault, const struct outcome *outcome, const char *result)
{
    g_autofree char *before = g_strndup(fault->before, strcspn(fault->before, "\n"));
    g_autofree char *change = strcmp(fault->after, ";") == 0 || !*fault->after
                                  ? g_strconcat("drop ", before, NULL)
                                  : g_strconcat(before, " to ", fault->after, NULL);
    g_autofree char *place = g_strdup_printf("%s:%u", fault->file, fault->line);
    const char *proof = outcome->by_proof ? "fails" : "holds";
    say("%-14s %-7s %-20s %-32s %-26s %s", result, outcome->proof_ran ? proof : "not run",
        outcome->fuzzer_rule ? outcome->fuzzer_rule : "-", fault->id, place, change);
}

static bool try_fault(const struct plan *plan, const struct trial *trial, const struct fault *fault,
                      struct outcome *outcome)
{
    if (!trial_compile(trial, fault, &outcome->compiles))
        return false;
    if (!outcome->compiles)
        return true;
    if (!trial_fuzz(trial, fault, &outcome->fuzzer_rule))
        return false;
    /* A proof that fails takes ten times as long as a campaign that does. */
    outcome->proof_ran = !plan->all || !(outcome->fuzzer_rule || is_listed(plan, fault));
    return !outcome->proof_ran || trial_prove(trial, fault, &outcome->by_proof);
}

static bool try_faults(const struct plan *plan, const struct trial *trial, struct tally *tally)
{
    g_autoptr(GPtrArray) faults = trial_faults(trial);
    if (!faults)
        return false;
    for (guint i = 0; i < faults->len; i++)
        g_hash_table_add(plan->ids, g_strdup(((const struct fault *)faults->pdata[i])->id));
    g_autofree char *seed = g_strdup_printf("%s %d", trial->allocator, plan->seed);
    faults_shuffle(faults, seed);
    say_lines("\n%s: %u possible faults, seed %d\n%-14s %-7s %-20s %-32s %-26s %s",
              trial->allocator, faults->len, plan->seed, "caught by", "proof", "fuzzer", "mutant",
              "place", "change");
    for (guint i = 0; i < faults->len && (plan->all || tally->tried < (unsigned)plan->sample);
         i++) {
        const struct fault *fault = faults->pdata[i];
        if (plan->only && !g_regex_match(plan->only, fault->id, 0, NULL))
            continue;
        progress("%s: trying %s", trial->allocator, fault->id);
        struct outcome outcome = {0};
        bool ran = try_fault(plan, trial, fault, &outcome);
        if (ran && outcome.compiles)
            print_row(fault, &outcome, count(tally, &outcome, is_listed(plan, fault)));
        g_free(outcome.fuzzer_rule);
        if (ran)
            continue;
        complain("%s could not be tried", fault->id);
        tally->untried++;
        if (!plan->all || process_interrupted())
            break;
    }
    return tally->untried == 0;
}

static void print_tally(const struct plan *plan, const char *name, const struct tally *tally)
{
    g_autofree char *caught =
        plan->all
            ? g_strdup_printf("%u caught by the fuzzer, %u more by the proof", tally->fuzzer,
                              tally->proof)
            : g_strdup_printf("%u caught by both, %u by the proof alone, %u by the fuzzer alone",
                              tally->both, tally->proof, tally->fuzzer);
    say("%s: %u mutants: %s, %u equivalent, %u unexplained", name, tally->tried + tally->untried,
        caught, tally->equivalent, tally->wrong + tally->untried);
}

static int try_allocator(const struct plan *plan, const char *name)
{
    struct trial trial = {
        .allocator = name, .fuzz_seconds = plan->fuzz_seconds, .jobs = plan->jobs};
    struct tally tally = {0};
    bool ran = trial_open(&trial) && try_faults(plan, &trial, &tally);
    trial_close(&trial);
    print_tally(plan, name, &tally);
    if (!ran || tally.tried == 0)
        return STATUS_TROUBLE;
    return tally.wrong ? STATUS_FAILED : STATUS_PASSED;
}

static int find_stale_lines(const struct plan *plan)
{
    int status = STATUS_PASSED;
    for (guint i = 0; i < plan->equivalents->len; i++) {
        const struct line *line = plan->equivalents->pdata[i];
        if (g_hash_table_contains(plan->ids, line->words[0]))
            continue;
        say("%s:%u: there is no mutant %s; remove the line", equivalents_file, line->number,
            line->words[0]);
        status = STATUS_FAILED;
    }
    return status;
}

int main(int argc, char **argv)
{
    struct plan plan = {.sample = 15, .seed = 1, .fuzz_seconds = 5};
    g_autofree char *pattern = NULL;
    const GOptionEntry entries[] = {
        {"all", 0, 0, G_OPTION_ARG_NONE, &plan.all, "Try every mutant, until it is caught", NULL},
        {"sample", 0, 0, G_OPTION_ARG_INT, &plan.sample, "Mutants of each allocator (15)", "N"},
        {"seed", 0, 0, G_OPTION_ARG_INT, &plan.seed, "Decides which are drawn (1)", "N"},
        {"only", 0, 0, G_OPTION_ARG_STRING, &pattern, "Try those whose ID matches", "PATTERN"},
        {"time", 0, 0, G_OPTION_ARG_INT, &plan.fuzz_seconds, "Fuzz each this long (5)", "SECONDS"},
        {"jobs", 0, 0, G_OPTION_ARG_INT, &plan.jobs, "Cores for a proof (all)", "N"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new("[NAME...]");
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) allocators = g_option_context_parse(context, &argc, &argv, &error)
                                          ? lines_read("allocators.list", &error)
                                          : NULL;
    g_autoptr(GPtrArray) equivalents = allocators ? lines_read(equivalents_file, &error) : NULL;
    g_autoptr(GRegex) only = equivalents && pattern ? g_regex_new(pattern, 0, 0, &error) : NULL;
    if (!equivalents || error) {
        complain("%s", error->message);
        return STATUS_TROUBLE;
    }
    g_autoptr(GHashTable) ids = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    plan.equivalents = equivalents;
    plan.ids = ids;
    plan.only = only;
    process_catch_interrupts();
    int status = STATUS_PASSED;
    guint names = argc > 1 ? (guint)argc - 1 : allocators->len;
    for (guint i = 0; i < names && !process_interrupted(); i++) {
        int own = try_allocator(
            &plan, argc > 1 ? argv[i + 1] : ((const struct line *)allocators->pdata[i])->words[0]);
        status = MAX(status, own);
    }
    if (argc == 1 && status == STATUS_PASSED && !process_interrupted())
        status = find_stale_lines(&plan);
    return process_interrupted() ? STATUS_TROUBLE : status;
}
