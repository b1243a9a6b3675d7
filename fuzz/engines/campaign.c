#include "fuzz/engines/campaign.h"

#include <heapproof.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/engines/files.h"
#include "fuzz/engines/known.h"
#include "fuzz/harness/calibrate.h"
#include "fuzz/harness/counters.h"
#include "fuzz/harness/isolate.h"
#include "fuzz/harness/loop.h"
#include "fuzz/harness/setup.h"
#include "fuzz/protocol.h"
#include "fuzz/script/bytes.h"
#include "fuzz/script/script.h"

static struct {
    const uint8_t *bytes;
    size_t length;
    struct hp_program program;
} input;

static const struct hp_finding *(*run)(const struct hp_program *program);

static const struct hp_finding *run_afresh(const struct hp_program *program)
{
    return hp_run_isolated(program, HP_WITH_COVERAGE);
}

/* The text is for those who run the target without our command, as OSS-Fuzz does. */
static void keep(const struct hp_finding *finding)
{
    const char *folder = getenv(HP_ENV_FOUND);
    FILE *words = folder ? fopen(HP_LAST_FINDING, "we") : NULL;
    if (words) {
        hp_print_finding(finding, words);
        fclose(words);
    }
    if (folder && hp_save_input(folder, input.bytes, input.length))
        _Exit(1);
    hp_print_finding(finding, stderr);
    hp_print(&hp_setup.dialect, &input.program, stderr);
}

static void keep_fatal(void)
{
    keep(&hp_now.finding);
}

void hp_campaign_start(void)
{
    struct hp_error error;
    if (!hp_set_up(&error)) {
        fprintf(stderr, "heapproof: %s\n", error.cause);
        _Exit(HP_GAVE_UP);
    }
    hp_measure_overhead();
    hp_known_load();
    hp_counters_share();
    run = hp_adapter.traits & HP_FRESH_PROCESS ? run_afresh
          : hp_known_need_isolation()          ? hp_run_in_worker
                                               : hp_run;
    hp_now.last_words = keep_fatal;
}

void hp_campaign_run(const uint8_t *bytes, size_t length)
{
    struct hp_error ignored;
    if (!hp_decode(&hp_setup.dialect, bytes, length, &input.program, &ignored))
        return;
    /* A stored input may use something that is switched off in this run. */
    hp_dialect_repair(&hp_setup.dialect, &input.program);
    input.bytes = bytes;
    input.length = length;
    const struct hp_finding *finding = run(&input.program);
    if (!finding)
        return;
    if (hp_is_ignored(finding)) {
        hp_counters->abandoned++;
        return;
    }
    keep(finding);
    abort();
}
