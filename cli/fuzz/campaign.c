#include "cli/fuzz/campaign.h"

#include <glib/gstdio.h>
#include <string.h>

#include "cli/fuzz/announce.h"
#include "cli/fuzz/coverage.h"
#include "cli/fuzz/finding.h"
#include "cli/fuzz/known.h"
#include "cli/fuzz/store.h"
#include "cli/fuzz/yield.h"
#include "cli/paths.h"
#include "cli/progress.h"
#include "fuzz/protocol.h"
#include "fuzz/script/bytes.h"
#include "reports/describe.h"

/* Beyond this, going on only lists the symptoms of a broken heap. */
#define MOST_FINDINGS 20
/* An engine runs its whole corpus before it looks at the clock. */
#define OVERTIME_SECONDS 600
/* For findings to be shrunk in, beyond twice the time that was asked for. */
#define GRACE_SECONDS 10
/* No one finding is to use up the time of a run that keeps going. */
#define SHRINKS_IN_TIME 10.0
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
    struct hp_counters latest;  /* of the last of them */
    double start;
    double earlier_seconds;
    double round_start;
    double next_sample;
    double first_finding;
    guint64 features;
    json_t *timeline;
    unsigned findings;  /* with their symptoms, and what an earlier engine found too */
    bool was_cut_short; /* its time was up while findings were still coming */
    bool broken;        /* an error has been recorded */
};

static char *counters_path(const struct campaign *campaign, unsigned index)
{
    return g_strdup_printf("%s/counters-%u", campaign->target->work, index);
}

static struct hp_counters add_round(const struct campaign *campaign, struct hp_counters sum)
{
    for (unsigned index = 0; index < campaign->plan->jobs; index++) {
        g_autofree char *path = counters_path(campaign, index);
        counters_add_file(&sum, path);
    }
    return sum;
}

static void sample(struct campaign *campaign, bool is_last)
{
    double seconds = campaign->earlier_seconds + clock_seconds() - campaign->round_start;
    struct hp_counters counters = add_round(campaign, campaign->earlier);
    unsigned causes = announce_count(campaign->target);
    guint64 features = campaign->engine->features(campaign->pool->pdata[0]);
    campaign->features = MAX(campaign->features, features);
    double shown = MIN(clock_seconds() - campaign->start, campaign->plan->seconds);
    progress("%s, %s: %.0f of %u s, %.0f steps a second, %" G_GUINT64_FORMAT " %s, %u finding%s",
             campaign->target->name, campaign->engine->name, shown, campaign->plan->seconds,
             (double)counters.steps / MAX(seconds, 0.1), campaign->features,
             campaign->engine->feature_words, causes, causes == 1 ? "" : "s");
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
    campaign->earlier = add_round(campaign, campaign->earlier);
    campaign->latest = add_round(campaign, (struct hp_counters){0});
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
    const char *cause =
        words ? words : "No rule broke: the process ran out of memory or time, or was killed.";
    if (campaign->latest.unrepeatable)
        run_error(campaign->target->run,
                  "%s, %s: its inputs are not repeatable: %s (%s/%s). So a pass would mean little. "
                  "If the heap keeps state outside the sources given, as in a shared library or "
                  "behind sbrk or rand, set HP_FRESH_PROCESS in its adapter. If it is random on "
                  "purpose, give it a fixed seed, or use --off repeatability.",
                  campaign->target->name, campaign->engine->name, cause, campaign->target->run->out,
                  name);
    else
        run_error(
            campaign->target->run,
            "%s/%s failed under %s, but not in a fresh process. If the heap keeps state outside "
            "the sources given, set HP_FRESH_PROCESS in its adapter.\n%s",
            campaign->target->run->out, name, campaign->engine->name, cause);
    campaign->broken = true;
}

static bool record(struct campaign *campaign, const struct reply *reply, const char *script)
{
    const struct target *target = campaign->target;
    size_t errors = run_error_count(target->run);
    unsigned causes = announce_count(target);
    if (!campaign->findings++)
        campaign->first_finding = campaign->earlier_seconds;
    json_t *finding =
        finding_record(target, reply, script,
                       (struct origin){campaign->engine->name, false, campaign->earlier_seconds});
    if (campaign->plan->keep_going && announce_count(target) > causes)
        say("%s, %s: found after %.1f s: %s", target->name, campaign->engine->name,
            campaign->earlier_seconds, text_at(finding, "id"));
    /* Until its script is safely written, the input is all that there is. */
    return run_error_count(target->run) == errors && known_ignore(target, script, finding);
}

/* An input left by an earlier run may have been mended since; one from this run has to fail. */
static void explain(struct campaign *campaign, const char *input, bool is_fresh,
                    unsigned findings_before)
{
    const struct target *target = campaign->target;
    g_autofree char *script = target_path(target, "shrunk.hps");
    g_autoptr(Reply) reply = finding_shrink(target, input, script);
    GStrv fields = reply ? reply_last(reply, "finding") : NULL;
    bool is_new = fields && strcmp(fields[FINDING_STANDING], "new") == 0;
    /* What a wild pointer hits differs between builds. So the engine has to learn for itself what
     * it makes of an input that the runner has seen the like of. */
    bool is_doubtful = fields && !is_new && is_fresh && campaign->findings == findings_before;
    if (!reply || (is_new && !record(campaign, reply, script)) ||
        (is_doubtful && !known_ignore(target, input, json_null()))) {
        campaign->broken = true;
        return;
    }
    /* Another job may have saved it for a finding that it now goes on past. */
    if (!fields && is_fresh &&
        (campaign->findings == findings_before || !reply_last(reply, "passed")))
        keep_unexplained(campaign, input, script);
    g_unlink(input);
}

static void explain_all(struct campaign *campaign, bool are_fresh)
{
    g_auto(GStrv) inputs = store_files(campaign->found);
    unsigned findings_before = campaign->findings;
    for (GStrv input = inputs; *input && !campaign->broken && !process_interrupted(); input++) {
        /* Other jobs, and the engine itself, often save the same finding again. */
        if (campaign->findings && !campaign->plan->keep_going)
            g_unlink(*input);
        else
            explain(campaign, *input, are_fresh, findings_before);
    }
}

/* Why a campaign with findings says too little of what lies beyond them; or NULL. */
static char *shortfall(const struct campaign *campaign)
{
    if (!campaign->plan->keep_going)
        return campaign->earlier.steps ? NULL : g_strdup("no step was checked");
    if (announce_count(campaign->target) >= MOST_FINDINGS)
        return g_strdup("it stopped at " G_STRINGIFY(MOST_FINDINGS) " findings");
    if (campaign->was_cut_short)
        return g_strdup("its time was up while findings were still coming; give it more --time");
    char *stuck = yield_blockage(campaign->target, &campaign->latest);
    return stuck ? stuck : yield_emptiness(campaign->target, &campaign->latest);
}

static const char *status_of(struct campaign *campaign)
{
    const struct target *target = campaign->target;
    if (announce_count(target))
        return "failed";
    if (campaign->broken || process_interrupted())
        return "incomplete";
    g_autofree char *empty = yield_emptiness(target, &campaign->earlier);
    g_autofree char *stuck = empty ? NULL : yield_blockage(target, &campaign->earlier);
    if (stuck)
        say("%s, %s: note: %s", target->name, campaign->engine->name, stuck);
    if (empty)
        run_error(target->run, "%s, %s: too little was shown: %s", target->name,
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
    bool failed = strcmp(status, "failed") == 0;
    bool ran_on =
        failed && campaign->plan->keep_going && !campaign->broken && !process_interrupted();
    g_autofree char *lacking =
        failed && (ran_on || !campaign->plan->keep_going) ? shortfall(campaign) : NULL;
    if (lacking)
        json_object_set_new(entry, "shortfall", results_text(lacking));
    if (lacking && ran_on)
        say("%s, %s: %s", target->name, campaign->engine->name, lacking);
    yield_note_tried_less(entry, target, &campaign->latest);
    json_array_append_new(target->run->campaigns, entry);
    g_autofree char *covered = passed || (ran_on && !lacking)
                                   ? coverage_measure(target, campaign->corpus, entry)
                                   : g_strdup("");
    g_autofree char *schedules = describe_schedules(entry);
    say("%s, %s: %s after %.0f s: %" G_GUINT64_FORMAT " steps in %" G_GUINT64_FORMAT
        " inputs, seed %u%s%s",
        target->name, campaign->engine->name, status, campaign->earlier_seconds,
        campaign->earlier.steps, campaign->earlier.inputs, campaign->plan->seed, schedules,
        covered);
    run_checkpoint(target->run);
    return passed;
}

static bool goes_on(const struct campaign *campaign)
{
    if (campaign->broken || process_interrupted())
        return false;
    return !campaign->findings ||
           (campaign->plan->keep_going && announce_count(campaign->target) < MOST_FINDINGS);
}

/* The time that findings take to shrink counts too, but the engine gets at least half. */
static unsigned seconds_left(const struct campaign *campaign)
{
    double whole = campaign->plan->seconds;
    double left =
        MAX(whole - (clock_seconds() - campaign->start), whole / 2 - campaign->earlier_seconds);
    return left < 1 ? 1 : (unsigned)(left + 0.5);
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
                                .start = clock_seconds(),
                                .timeline = json_array()};
    target->shrink_seconds = plan->keep_going ? MAX(1, plan->seconds / SHRINKS_IN_TIME) : 0;
    campaign.broken = !collect(&campaign) || !campaign_add_first_input(target, corpus);
    explain_all(&campaign, false);
    for (unsigned round = 0; goes_on(&campaign); round++) {
        run_round(&campaign, seconds_left(&campaign), round);
        size_t before = json_array_size(target->known);
        bool stopped_early = has_found(&campaign);
        explain_all(&campaign, true);
        if (stopped_early && json_array_size(target->known) == before && !campaign.broken &&
            !process_interrupted()) {
            run_error(target->run, "%s stopped at a finding that it should have gone past",
                      engine->name);
            campaign.broken = true;
        }
        campaign.was_cut_short =
            stopped_early && clock_seconds() - campaign.start > 2.0 * plan->seconds + GRACE_SECONDS;
        if (!stopped_early || campaign.was_cut_short)
            break;
    }
    return conclude(&campaign);
}
