#include "fuzz/runner/replay.h"

#include <heapproof.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/engines/known.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/pace.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/isolate.h"
#include "fuzz/runner/clues.h"
#include "fuzz/runner/effect.h"
#include "fuzz/runner/footprints.h"
#include "fuzz/runner/records.h"
#include "fuzz/runner/retrace.h"
#include "fuzz/runner/spell.h"
#include "fuzz/script/script.h"

#define MOMENTS_BEFORE_FINDING 40U
#define MOST_NOTES 20
/* Running a longer script several times more is not worth a remark. */
#define MOST_STEPS_TO_QUESTION 10000
#define MOST_STEPS_NEVER_HURRIED 10000

static struct hp_program program;
static size_t first_moment = SIZE_MAX;

static void witness(enum hp_search_event event, size_t at, size_t bytes)
{
    if (hp_now.step >= first_moment)
        hp_record_request(event, at, bytes);
}

static void observe(const char *outcome)
{
    static int notes;
    if (hp_now.step >= first_moment)
        hp_record_moment(outcome);
    else if (first_moment == SIZE_MAX && notes < MOST_NOTES &&
             strncmp(outcome, "skipped", strlen("skipped")) == 0 && !hp_now.finding.rule && ++notes)
        hp_record("note", hp_text("%" PRIu32, hp_line_of(&program, hp_acting_step())), outcome,
                  NULL);
}

static void see_interruption(void)
{
    if (hp_now.step >= first_moment)
        hp_record_interruption();
}

static const struct hp_finding *run_observed(enum hp_isolation how)
{
    hp_now.observe = observe;
    hp_witness = witness;
    hp_now.sees_interruption = see_interruption;
    const struct hp_finding *finding = hp_run_isolated(&program, how);
    hp_now.observe = NULL;
    hp_witness = NULL;
    hp_now.sees_interruption = NULL;
    return finding;
}

static void record_verdict(const char *verdict, uint32_t line, const char *detail)
{
    hp_record("verdict", verdict, hp_text("%" PRIu32, line), detail, NULL);
}

static bool load(const char *file)
{
    struct hp_error error;
    hp_record("input", file, NULL);
    bool is_read = hp_load(&hp_setup.dialect, file, &program, &error);
    bool is_traced = first_moment == 0;
    hp_pace = (struct hp_pace){.may_hurry = getenv(HP_ENV_HURRY) && !is_traced &&
                                            program.count > MOST_STEPS_NEVER_HURRIED};
    if (is_read && hp_dialect_accepts(&hp_setup.dialect, &program, &error))
        return true;
    record_verdict(is_read ? "unfit" : "unreadable", error.line, error.cause);
    return false;
}

static void judge_effect(const struct hp_counters *before)
{
    struct hp_effect effect =
        hp_effect_of(&program, (struct hp_work){hp_counters->steps - before->steps,
                                                hp_counters->skipped - before->skipped,
                                                hp_counters->declined > before->declined});
    record_verdict(effect.verdict, effect.line, effect.detail);
}

/* The same number for findings that look like one fault. */
static size_t number_of(const struct hp_finding *finding)
{
    static struct hp_finding *earlier;
    static size_t count;
    for (size_t at = 0; at < count; at++)
        if (hp_same_fault(&earlier[at], finding))
            return at;
    earlier = hp_reallocate(earlier, count + 1, sizeof *earlier);
    earlier[count] = *finding;
    return count++;
}

bool hp_judge_file(const char *file)
{
    struct hp_counters before = *hp_counters;
    if (!load(file))
        return true;
    const struct hp_finding *finding = run_observed(HP_QUIETLY);
    hp_record_passed();
    if (!finding) {
        judge_effect(&before);
        return true;
    }
    struct hp_finding retraced;
    if (hp_counters->hurried > before.hurried) {
        retraced = hp_retrace(&program, *finding);
        finding = &retraced;
    }
    hp_counters->abandoned += hp_is_ignored(finding);
    hp_record("verdict", hp_standing_of(finding), hp_text("%zu", finding->step),
              hp_rules[finding->rule].name, hp_text("%zu", number_of(finding)), NULL);
    return true;
}

/* Whether the finding comes of the harness's own questions, which a reader of the steps misses. */
static bool needs_observers(const struct hp_finding *finding)
{
    if (hp_setup.exact || finding->unobserved || !(hp_adapter.statistics || hp_adapter.check) ||
        (hp_adapter.walk && finding->sites[0] == 0) || finding->rule == HP_RULE_WALKER ||
        finding->rule == HP_RULE_STATISTICS)
        return false;
    hp_now.unobserved = true;
    bool passes = !hp_run_isolated(&program, HP_QUIETLY);
    hp_now.unobserved = false;
    return passes;
}

static void explain(const struct hp_finding *finding)
{
    struct hp_counters counted = *hp_counters;
    double hang_seconds = hp_setup.hang_seconds;
    if (finding->rule == HP_RULE_HANG)
        hp_setup.hang_seconds *= HP_PATIENCE;
    if (first_moment == SIZE_MAX) {
        first_moment =
            finding->step > MOMENTS_BEFORE_FINDING ? finding->step - MOMENTS_BEFORE_FINDING : 0;
        hp_now.unobserved = finding->unobserved;
        run_observed(HP_QUIETLY);
        hp_now.unobserved = false;
    }
    if (program.count <= MOST_STEPS_TO_QUESTION && hp_requests_matter(&program, finding->rule))
        hp_record("needs-requests", NULL);
    if (program.count <= MOST_STEPS_TO_QUESTION && needs_observers(finding))
        hp_record("needs-observers", hp_adapter.statistics ? "statistics" : "",
                  hp_adapter.check ? "check" : "", NULL);
    hp_record_clues(&program, finding);
    hp_setup.hang_seconds = hang_seconds;
    *hp_counters = counted;
}

static void find_pace(void)
{
    struct hp_counters counted = *hp_counters;
    const struct hp_finding *finding = hp_run_isolated(&program, HP_QUIETLY);
    if (finding && hp_counters->hurried > counted.hurried)
        hp_retrace(&program, *finding);
    *hp_counters = counted;
}

bool hp_run_file(const char *file)
{
    struct hp_counters before = *hp_counters;
    if (!load(file))
        return true;
    if (hp_pace.may_hurry)
        find_pace();
    hp_footprints_start();
    const struct hp_finding *found = run_observed(HP_WITH_REPORT);
    hp_record_passed();
    if (!found) {
        judge_effect(&before);
        return true;
    }
    struct hp_finding finding = *found;
    hp_record_finding(&finding);
    hp_record("verdict", hp_standing_of(&finding), hp_text("%zu", finding.step),
              hp_rules[finding.rule].name, NULL);
    explain(&finding);
    return true;
}

bool hp_trace_file(const char *file)
{
    first_moment = 0;
    return hp_run_file(file);
}
