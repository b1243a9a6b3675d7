#include "fuzz/engines/campaign.h"

#include <heapproof.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/engines/files.h"
#include "fuzz/engines/known.h"
#include "fuzz/engines/repeat.h"
#include "fuzz/engines/steering.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/host/environment.h"
#include "fuzz/harness/host/isolate.h"
#include "fuzz/harness/host/run.h"
#include "fuzz/protocol.h"
#include "fuzz/script/bytes.h"
#include "fuzz/script/script.h"

static const struct hp_program *running;
static const struct hp_finding *(*run)(const struct hp_program *program);

static const struct hp_finding *run_afresh(const struct hp_program *program)
{
    return hp_run_isolated(program, HP_WITH_COVERAGE);
}

/* The text on standard error is for those who run the target without our command, as OSS-Fuzz does. */
static void keep(const char *words)
{
    static uint8_t bytes[HP_MAX_INPUT_BYTES];
    const char *folder = getenv(HP_ENV_FOUND);
    FILE *file = folder ? fopen(HP_LAST_FINDING, "we") : NULL;
    if (file) {
        fputs(words, file);
        fclose(file);
    }
    if (folder &&
        hp_save_input(folder, bytes, hp_encode(&hp_setup.dialect, running, bytes, sizeof bytes)))
        _Exit(1);
    fprintf(stderr, "heapproof: %s\n", words);
    hp_print(&hp_setup.dialect, running, stderr);
}

static void keep_fatal(void)
{
    keep(hp_finding_text(&hp_now.finding));
}

void hp_campaign_start(void)
{
    struct hp_error error;
    if (!hp_set_up(&error)) {
        fprintf(stderr, "heapproof: %s\n", error.cause);
        _Exit(HP_GAVE_UP);
    }
    hp_known_load();
    hp_counters = hp_shared_counters(hp_counters);
    run = hp_adapter.traits & HP_FRESH_PROCESS ? run_afresh
          : hp_known_need_isolation()          ? hp_run_in_worker
                                               : hp_run;
    hp_now.last_words = keep_fatal;
}

/* Returns only if there is no new finding. */
static const struct hp_finding *run_past_known(const struct hp_program *program)
{
    const struct hp_finding *finding = run(running = program);
    if (!finding || hp_is_ignored(finding))
        return finding;
    const char *words = hp_finding_text(finding);
    /* The known findings were learnt in processes that did not survive them. */
    if (run == hp_run_in_worker && finding->fatal && (finding = run_afresh(program)) &&
        hp_is_ignored(finding))
        return finding;
    keep(words);
    abort();
}

static void repeat(const struct hp_sample *sample)
{
    struct hp_counters counted = *hp_counters;
    const char *difference = run_past_known(&sample->program) ? NULL : hp_sample_difference(sample);
    *hp_counters = counted;
    hp_coverage_clear();
    if (!difference)
        return;
    hp_counters->unrepeatable++;
    keep(difference);
    abort();
}

void hp_campaign_run(const uint8_t *bytes, size_t length)
{
    static struct hp_program program;
    struct hp_error ignored;
    if (!hp_decode(&hp_setup.dialect, bytes, length, &program, &ignored))
        return;
    /* A stored input may use something that is switched off in this run. */
    hp_dialect_repair(&hp_setup.dialect, &program);
    const struct hp_sample *sample = hp_sample_due();
    if (sample)
        repeat(sample);
    uint64_t steps = hp_counters->steps;
    hp_steering_begin();
    const struct hp_finding *finding = run_past_known(&program);
    hp_steering_end(finding);
    if (finding && hp_now.story.has_emptied && hp_now.story.served)
        hp_counters->ended_late++;
    if (finding)
        hp_counters->abandoned++;
    else
        hp_sample_offer(&program, hp_counters->steps - steps);
}
