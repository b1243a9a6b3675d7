#include "fuzz/runner/spell.h"

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/search.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/isolate.h"

#define MOST_STEPS 4096

static struct transcript {
    size_t count;
    bool overflows;
    struct hp_step steps[MOST_STEPS];
} * transcript;

static bool with_requests;
static struct hp_step settled; /* the step under way, with what its sizes have come to */
static size_t written;         /* the program's steps that are in the transcript */

static bool searches(const struct hp_step *step)
{
    for (size_t at = 0; at < HP_MAX_OPERANDS; at++)
        if (step->base[at] >= HP_LARGEST_PLUS)
            return true;
    return false;
}

bool hp_looks_for_largest(const struct hp_program *program)
{
    for (size_t index = 0; index < program->count; index++)
        if (searches(&program->steps[index]))
            return true;
    return false;
}

static void put(struct hp_step step)
{
    transcript->overflows = transcript->overflows || transcript->count == MOST_STEPS;
    if (!transcript->overflows)
        transcript->steps[transcript->count++] = step;
}

/* Brings the transcript up to the step under way. */
static void catch_up(void)
{
    const struct hp_program *program = hp_now.program;
    for (; written + 1 < hp_now.step && written < program->count; written++)
        if (!searches(&program->steps[written]))
            put(program->steps[written]);
    if (hp_now.step > program->count && written++ == program->count)
        put(hp_adapter.release ? (struct hp_step){.code = HP_THIN, .value = {1}}
                               : (struct hp_step){.code = HP_RESET});
}

static void settle(size_t at, size_t bytes, uint32_t spare_name)
{
    if (!searches(&settled))
        settled = hp_now.program->steps[hp_now.step - 1];
    settled.base[at] = HP_LITERAL;
    settled.value[at] = bytes;
    if (settled.code == HP_FILL && bytes)
        put((struct hp_step){.code = HP_ALLOC, .value = {bytes}, .result = spare_name});
    else if (settled.code != HP_FILL && !searches(&settled))
        put(settled);
}

static void witness(enum hp_search_event event, size_t at, size_t bytes)
{
    uint32_t spare_name = hp_now.program->name_count;
    if (event == HP_OPENED_HEAP) {
        /* After the last step, it is a second heap, on which the steps have not been taken. */
        written = hp_now.step ? hp_now.program->count + 1 : 0;
        transcript->count = 0;
        return;
    }
    catch_up();
    if (event == HP_SETTLED_SIZE)
        settle(at, bytes, spare_name);
    else if (with_requests && event == HP_PROBED)
        put((struct hp_step){.code = HP_ALLOC, .value = {bytes}, .result = spare_name});
    else if (with_requests)
        put((struct hp_step){.code = HP_FREE, .value = {spare_name}});
}

static void after_step(const char *outcome)
{
    (void)outcome;
    const struct hp_program *program = hp_now.program;
    catch_up();
    if (hp_now.step && hp_now.step <= program->count && written < hp_now.step &&
        !searches(&program->steps[written++]))
        put(program->steps[hp_now.step - 1]);
}

/* For a finding about the winding down's own measurements, which no steps can stand for. */
static void witness_steps_only(enum hp_search_event event, size_t at, size_t bytes)
{
    if (hp_now.step <= hp_now.program->count)
        witness(event, at, bytes);
}

bool hp_spell_out(const struct hp_program *program, bool requests, struct hp_program *plain)
{
    if (!transcript)
        transcript = hp_shared_memory(sizeof *transcript);
    transcript->count = 0;
    transcript->overflows = false;
    with_requests = requests;
    void (*observe)(const char *) = hp_now.observe;
    struct hp_counters counters = *hp_counters;
    hp_now.observe = NULL;
    const struct hp_finding *finding = hp_run_isolated(program, HP_QUIETLY);
    bool is_about_room = finding && finding->step > program->count &&
                         (finding->rule == HP_RULE_COALESCING || !requests);
    hp_now.observe = after_step;
    hp_witness = is_about_room ? witness_steps_only : witness;
    hp_run_isolated(program, HP_QUIETLY);
    hp_witness = NULL;
    hp_now.observe = observe;
    *hp_counters = counters;
    hp_program_clear(plain);
    plain->arena = program->arena;
    plain->name_count = program->name_count + 1;
    for (size_t index = 0; index < transcript->count; index++)
        hp_program_append(plain, transcript->steps[index]);
    hp_dialect_repair(&hp_setup.dialect, plain);
    return !transcript->overflows;
}

bool hp_requests_matter(const struct hp_program *program, enum hp_rule rule)
{
    struct hp_program plain = {0};
    bool matter = hp_looks_for_largest(program) && hp_spell_out(program, false, &plain);
    if (matter) {
        const struct hp_finding *finding = hp_run_isolated(&plain, HP_QUIETLY);
        matter = !finding || finding->rule != rule;
    }
    hp_program_free(&plain);
    return matter;
}
