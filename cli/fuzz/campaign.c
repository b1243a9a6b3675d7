#include "cli/fuzz/campaign.h"

#include <glib/gstdio.h>
#include <string.h>

#include "cli/fuzz/coverage.h"
#include "cli/fuzz/finding.h"
#include "cli/fuzz/known.h"
#include "cli/fuzz/store.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "fuzz/protocol.h"
#include "fuzz/script/bytes.h"

/* Beyond this, going on only lists the symptoms of a broken heap. */
#define MOST_FINDINGS 20
/* An engine runs its whole corpus before it looks at the clock. */
#define OVERTIME_SECONDS 600
#define TIMELINE_POINTS 200

struct campaign {
    struct target *target;
    const struct engine *engine;
    const struct campaign_plan *plan;
    struct job job;
    char *corpus;
    char *state;
    char *found; /* failing inputs that have not been turned into findings yet */
    GPtrArray *pool;
    struct hp_counters earlier; /* of the rounds that have ended */
    double earlier_seconds;
    double round_start;
    double next_sample;
    double first_finding;
    guint64 features;
    json_t *timeline;
    unsigned findings;
    bool broken; /* an error has been recorded */
};

static char *counters_path(const struct campaign *campaign, unsigned index)
{
    return g_strdup_printf("%s/counters-%u", campaign->target->work, index);
}

static struct hp_counters counters_so_far(const struct campaign *campaign)
{
    struct hp_counters sum = campaign->earlier;
    for (unsigned index = 0; index < campaign->plan->jobs; index++) {
        g_autofree char *path = counters_path(campaign, index);
        counters_add_file(&sum, path);
    }
    return sum;
}

static void sample(struct campaign *campaign, bool is_last)
{
    double seconds = campaign->earlier_seconds + clock_seconds() - campaign->round_start;
    struct hp_counters counters = counters_so_far(campaign);
    guint64 features = campaign->engine->features(campaign->pool->pdata[0]);
    campaign->features = MAX(campaign->features, features);
    progress("%s, %s: %.0f of %u s, %.0f steps a second, coverage %" G_GUINT64_FORMAT
             ", %u finding%s",
             campaign->target->name, campaign->engine->name, seconds, campaign->plan->seconds,
             (double)counters.steps / MAX(seconds, 0.1), campaign->features, campaign->findings,
             campaign->findings == 1 ? "" : "s");
    if (seconds < campaign->next_sample && !is_last)
        return;
    campaign->next_sample = seconds + (double)campaign->plan->seconds / TIMELINE_POINTS;
    json_array_append_new(campaign->timeline,
                          json_pack("{s:f, s:I, s:I}", "seconds", seconds, "steps",
                                    (json_int_t)counters.steps, "features",
                                    (json_int_t)campaign->features));
}

static bool has_found(const struct campaign *campaign)
{
    g_auto(GStrv) inputs = store_files(campaign->found);
    return inputs[0];
}

static bool watch(struct process *ended, void *data)
{
    struct campaign *campaign = data;
    sample(campaign, false);
    return !has_found(campaign) && (!ended || ended->status == 0);
}

static bool collect(struct campaign *campaign)
{
    bool kept = campaign->engine->collect(&campaign->job, campaign->found);
    if (kept)
        paths_remove(campaign->state);
    return kept;
}

bool campaign_add_first_input(const struct target *target, const char *corpus)
{
    uint8_t bytes[32];
    struct hp_step steps[] = {{.code = HP_ALLOC, .value = {16}},
                              {.code = HP_ZEROED, .value = {1, 16}}};
    struct hp_program program = {.arena = {.bytes = target->dialect.overhead + 4096},
                                 .steps = steps,
                                 .count = G_N_ELEMENTS(steps),
                                 .name_count = 1};
    hp_dialect_repair(&target->dialect, &program);
    return store_add(target, corpus, bytes,
                     hp_encode(&target->dialect, &program, bytes, sizeof bytes));
}

static bool start_jobs(struct campaign *campaign, unsigned seconds, unsigned round)
{
    g_mkdir_with_parents(campaign->state, 0777);
    for (unsigned index = 0; index < campaign->plan->jobs; index++) {
        struct job job = campaign->job;
        g_autofree char *counters = counters_path(campaign, index);
        job.index = index;
        job.seconds = seconds;
        /* Apart from the seeds of shards that count 1, 2, 3; and never 0, which means "any". */
        job.seed =
            MAX(1, (campaign->plan->seed + 1000003 * (round * job.count + index)) & INT32_MAX);
        struct process *process = campaign->engine->start(&job);
        g_ptr_array_add(campaign->pool, process);
        process->directory = g_strdup(campaign->target->work);
        process->log = g_strdup_printf("%s/engine-%u.log", campaign->target->work, index);
        process->limit = seconds + OVERTIME_SECONDS;
        process_setenv(process, HP_ENV_FOUND, campaign->found);
        if (!counters_share(campaign->target, process, counters))
            return false;
    }
    return true;
}

/* With no finding to explain it, each job must have run to the end of its time. */
static void check_jobs(struct campaign *campaign, unsigned seconds)
{
    for (guint at = 0; at < campaign->pool->len && !campaign->broken; at++) {
        const struct process *process = campaign->pool->pdata[at];
        if (process->stopped || (process->status == 0 && process->seconds >= seconds - 1.0))
            continue;
        g_autofree char *outcome = process_outcome(process);
        g_autofree char *tail = engine_log_tail(process);
        run_error(campaign->target->run, "%s ended early, with no finding (%s):\n%s",
                  campaign->engine->name, outcome, tail);
        campaign->broken = true;
    }
}

static void run_round(struct campaign *campaign, unsigned seconds, unsigned round)
{
    g_autoptr(GPtrArray) pool = campaign->pool = process_pool_new();
    campaign->round_start = clock_seconds();
    campaign->broken = !start_jobs(campaign, seconds, round);
    if (campaign->broken)
        return;
    process_run_pool(pool, campaign->plan->jobs, watch, campaign);
    sample(campaign, true);
    campaign->earlier = counters_so_far(campaign);
    campaign->earlier_seconds += clock_seconds() - campaign->round_start;
    campaign->broken = !collect(campaign);
    if (!has_found(campaign))
        check_jobs(campaign, seconds);
}

static void keep_unexplained(struct campaign *campaign, const char *input, const char *script)
{
    g_autofree char *base = g_path_get_basename(input);
    g_autofree char *name = g_strdup_printf("findings/unexplained-%.8s.hps", base);
    g_autofree char *text = NULL;
    g_autofree char *words_path = target_path(campaign->target, HP_LAST_FINDING);
    g_autofree char *words = NULL;
    g_file_get_contents(words_path, &words, NULL, NULL);
    if (g_file_get_contents(script, &text, NULL, NULL))
        run_write_file(campaign->target->run, name, text, -1);
    run_error(campaign->target->run,
              "%s/%s failed under %s, but not in a fresh process. If the heap keeps state outside "
              "the sources given, set HP_FRESH_PROCESS in its adapter.\n%s",
              campaign->target->run->out, name, campaign->engine->name,
              words ? g_strchomp(words)
                    : "No rule broke: the process ran out of memory or time, or was killed.");
    campaign->broken = true;
}

/* An input left by an earlier run may have been mended since; one from this run has to fail. */
static void explain(struct campaign *campaign, const char *input, bool is_fresh)
{
    const struct target *target = campaign->target;
    g_autofree char *script = target_path(target, "shrunk.hps");
    g_autoptr(Reply) reply = finding_shrink(target, input, script);
    if (!reply) {
        campaign->broken = true;
        return;
    }
    GStrv fields = reply_last(reply, "finding");
    if (fields && strcmp(fields[FINDING_STANDING], "new") == 0) {
        if (!campaign->findings++)
            campaign->first_finding = campaign->earlier_seconds;
        size_t errors = run_error_count(target->run);
        finding_record(target, reply, script, campaign->engine->name, false);
        /* Until its script is safely written, the input is all that there is. */
        if (run_error_count(target->run) > errors || !known_ignore(target, script)) {
            campaign->broken = true;
            return;
        }
    } else if (!fields && is_fresh) {
        keep_unexplained(campaign, input, script);
    }
    g_unlink(input);
}

static void explain_all(struct campaign *campaign, bool are_fresh)
{
    g_auto(GStrv) inputs = store_files(campaign->found);
    for (GStrv input = inputs; *input && !campaign->broken && !process_interrupted(); input++) {
        /* Other jobs, and the engine itself, often save the same finding again. */
        if (campaign->findings && !campaign->plan->keep_going)
            g_unlink(*input);
        else
            explain(campaign, *input, are_fresh);
    }
}

/* Why a campaign has shown nothing; or NULL. */
static const char *emptiness(const struct campaign *campaign)
{
    const struct hp_counters *counters = &campaign->earlier;
    if (!counters->inputs)
        return "the engine ran no input";
    if (counters->declined == counters->inputs)
        return "init declined every arena; if it needs a large one, set .smallest_arena";
    if (!counters->served)
        return "no request was ever served";
    if (counters->declined + counters->abandoned + campaign->findings >= counters->inputs)
        return "every input ran into a known finding, or a rule that is off";
    if (target_checks(campaign->target, "locks") && !counters->locks)
        return "HP_BALANCES_LOCKS is promised, but hp_report_lock was never called";
    if (target_checks(campaign->target, "statistics") && !counters->statistics)
        return "HP_EXACT_STATISTICS is promised, but .statistics set no total or count";
    return NULL;
}

/* Why a campaign with findings says too little of what lies beyond them; or NULL. */
static const char *shortfall(const struct campaign *campaign)
{
    if (campaign->findings >= MOST_FINDINGS)
        return "it stopped at " G_STRINGIFY(MOST_FINDINGS) " findings";
    if (campaign->plan->keep_going)
        return emptiness(campaign);
    return campaign->earlier.steps ? NULL : "no step was checked";
}

static const char *status_of(struct campaign *campaign)
{
    if (campaign->findings)
        return "failed";
    if (campaign->broken || process_interrupted())
        return "incomplete";
    const char *empty = emptiness(campaign);
    if (empty)
        run_error(campaign->target->run, "%s, %s: nothing was shown: %s", campaign->target->name,
                  campaign->engine->name, empty);
    return empty ? "incomplete" : "passed";
}

static bool conclude(struct campaign *campaign)
{
    struct target *target = campaign->target;
    const char *status = status_of(campaign);
    bool passed = strcmp(status, "passed") == 0;
    json_t *entry = counters_to_json(target, &campaign->earlier);
    json_object_update_new(
        entry, json_pack("{s:s, s:s, s:s, s:I, s:i, s:f, s:o}", "kind", "campaign", "engine",
                         campaign->engine->name, "status", status, "seed",
                         (json_int_t)campaign->plan->seed, "jobs", campaign->plan->jobs, "seconds",
                         campaign->earlier_seconds, "timeline", campaign->timeline));
    if (passed)
        counters_note_unserved(entry, target, &campaign->earlier);
    if (campaign->findings)
        json_object_set_new(entry, "first_finding_seconds", json_real(campaign->first_finding));
    const char *lacking = campaign->findings ? shortfall(campaign) : NULL;
    if (lacking)
        json_object_set_new(entry, "shortfall", json_string(lacking));
    json_array_append_new(target->run->campaigns, entry);
    bool went_on = campaign->findings && campaign->plan->keep_going && !lacking &&
                   !campaign->broken && !process_interrupted();
    g_autofree char *covered =
        passed || went_on ? coverage_measure(target, campaign->corpus, entry) : g_strdup("");
    say("%s, %s: %s after %.0f s: %" G_GUINT64_FORMAT " steps in %" G_GUINT64_FORMAT
        " inputs, seed %u%s",
        target->name, campaign->engine->name, status, campaign->earlier_seconds,
        campaign->earlier.steps, campaign->earlier.inputs, campaign->plan->seed, covered);
    run_checkpoint(target->run);
    return passed;
}

static bool goes_on(const struct campaign *campaign)
{
    if (campaign->broken || process_interrupted())
        return false;
    if (campaign->findings >= MOST_FINDINGS)
        say("%s: stopping at %d findings", campaign->target->name, MOST_FINDINGS);
    return !campaign->findings ||
           (campaign->plan->keep_going && campaign->findings < MOST_FINDINGS);
}

bool campaign_run(struct target *target, const struct engine *engine,
                  const struct campaign_plan *plan)
{
    g_autofree char *corpus = target_out_folder(target, "corpus");
    g_autofree char *found = target_out_folder(target, ".found");
    g_autofree char *states = target_out_folder(target, ".engines");
    g_autofree char *state = g_build_filename(states, engine->name, NULL);
    struct campaign campaign = {.target = target,
                                .engine = engine,
                                .plan = plan,
                                .job = {target, corpus, state, .count = plan->jobs},
                                .corpus = corpus,
                                .state = state,
                                .found = found,
                                .timeline = json_array()};
    campaign.broken = !collect(&campaign) || !campaign_add_first_input(target, corpus);
    explain_all(&campaign, false);
    for (unsigned round = 0; goes_on(&campaign); round++) {
        double left = plan->seconds - campaign.earlier_seconds;
        run_round(&campaign, left < 1 ? 1 : (unsigned)(left + 0.5), round);
        unsigned before = campaign.findings;
        bool stopped_early = has_found(&campaign);
        explain_all(&campaign, true);
        if (stopped_early && campaign.findings == before && !campaign.broken &&
            !process_interrupted()) {
            run_error(target->run, "%s stopped at a finding that it should have gone past",
                      engine->name);
            campaign.broken = true;
        }
        if (!stopped_early || campaign.earlier_seconds >= plan->seconds)
            break;
    }
    return conclude(&campaign);
}
