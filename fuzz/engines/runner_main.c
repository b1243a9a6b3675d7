/* A target without an engine: replays, shrinks and converts inputs.
 * fuzz/protocol.h lists its modes. */
#include <heapproof.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/engines/files.h"
#include "fuzz/engines/known.h"
#include "fuzz/engines/records.h"
#include "fuzz/engines/reduce.h"
#include "fuzz/harness/calibrate.h"
#include "fuzz/harness/counters.h"
#include "fuzz/harness/isolate.h"
#include "fuzz/harness/setup.h"
#include "fuzz/harness/state.h"
#include "fuzz/protocol.h"
#include "fuzz/script/bytes.h"
#include "fuzz/script/script.h"

#define MOMENTS_BEFORE_FINDING 40U
#define MOST_NOTES 20

static struct hp_program program;
static const char *path; /* as given: a file, or the folder that is being visited */
static const char *output;
static size_t first_moment = SIZE_MAX;

static bool load(const char *file)
{
    struct hp_error error;
    return hp_load(&hp_setup.dialect, file, &program, &error) || hp_record_error(file, &error);
}

static bool load_and_repair(const char *file)
{
    if (!load(file))
        return false;
    /* A copy drops the spelling of the names, which a repair would number afresh. */
    struct hp_program loaded = program;
    program = (struct hp_program){0};
    hp_program_copy(&program, &loaded);
    hp_program_free(&loaded);
    hp_dialect_repair(&hp_setup.dialect, &program);
    return true;
}

static bool write_output(const void *bytes, size_t length)
{
    FILE *file = fopen(output, "we");
    if (file && bytes)
        fwrite(bytes, 1, length, file);
    else if (file)
        hp_print(&hp_setup.dialect, &program, file);
    if (!file || ferror(file) || fclose(file) != 0)
        hp_give_up(output);
    return true;
}

static bool describe(const char *dialect_file)
{
    static const char *const memories[] = {"arena", "static", "host"};
    hp_record("name", hp_adapter.name, NULL);
    hp_record("alignment", hp_text("%zu", hp_adapter.alignment), NULL);
    hp_record("memory", memories[hp_setup.memory], NULL);
    hp_record("static-bytes", hp_text("%zu", hp_static_data_bytes()), NULL);
    hp_record("off", hp_adapter.off ? hp_adapter.off : "", NULL);
    for (int rule = HP_RULE_NONE + 1; rule < HP_RULE_COUNT; rule++)
        if (hp_checks((enum hp_rule)rule))
            hp_record("check", hp_rules[rule].name, hp_rules[rule].property, NULL);
        else if (!hp_setup.exact && !hp_setup.applies[rule] && rule < HP_RULE_MODEL_RESULT)
            hp_record("unchecked", hp_rules[rule].name, NULL);
    hp_measure_overhead();
    output = dialect_file;
    return write_output(&hp_setup.dialect, sizeof hp_setup.dialect);
}

static void observe(const char *outcome)
{
    static int notes;
    if (hp_now.step >= first_moment)
        hp_record_moment(outcome);
    else if (first_moment == SIZE_MAX && notes < MOST_NOTES &&
             (strncmp(outcome, "skipped", strlen("skipped")) == 0 || !hp_now.heap) &&
             !hp_now.finding.rule && ++notes)
        hp_record("note", hp_text("%u", (unsigned)hp_line_of(&program, hp_now.step)), outcome,
                  NULL);
}

/* Runs the input once more, now that it is known which steps to show. */
static void record_last_moments(const struct hp_finding *finding)
{
    struct hp_counters counted = *hp_counters;
    double hang_seconds = hp_setup.hang_seconds;
    if (finding->rule == HP_RULE_HANG)
        hp_setup.hang_seconds /= 10;
    first_moment =
        finding->step > MOMENTS_BEFORE_FINDING ? finding->step - MOMENTS_BEFORE_FINDING : 0;
    hp_run_isolated(&program, HP_QUIETLY);
    first_moment = SIZE_MAX;
    hp_setup.hang_seconds = hang_seconds;
    *hp_counters = counted;
}

static bool run(const char *file)
{
    struct hp_error error;
    if (!load(file))
        return false;
    if (!hp_dialect_accepts(&hp_setup.dialect, &program, &error))
        return hp_record_error(file, &error);
    hp_record("input", file, NULL);
    hp_now.observe = observe;
    const struct hp_finding *finding = hp_run_isolated(&program, HP_WITH_REPORT);
    if (!finding)
        return true;
    if (file != path && hp_is_ignored(finding)) {
        hp_counters->abandoned++;
        return true;
    }
    hp_record_finding(finding);
    if (first_moment == SIZE_MAX)
        record_last_moments(finding);
    return false;
}

static bool trace(const char *file)
{
    first_moment = 0;
    return run(file);
}

/* An input that does not fail is written as it is; replaying it then tells. */
static bool shrink(const char *file)
{
    if (!load_and_repair(file))
        return false;
    hp_reduce(&program);
    return write_output(NULL, 0);
}

static bool encode(const char *file)
{
    static uint8_t bytes[HP_MAX_INPUT_BYTES + 1];
    if (!load_and_repair(file))
        return false;
    size_t length = hp_encode(&hp_setup.dialect, &program, bytes, HP_MAX_INPUT_BYTES);
    size_t count = program.count;
    struct hp_error ignored;
    hp_decode(&hp_setup.dialect, bytes, length, &program, &ignored);
    if (program.count < count) {
        hp_record("input", file, NULL);
        hp_record("note", "0", hp_text("a seed takes only the first %zu steps", program.count),
                  NULL);
    }
    if (!hp_save_input(output, bytes, length))
        hp_give_up(output);
    return true;
}

/* A file that an engine left cut short is passed over. */
static bool cover(const char *file)
{
    struct hp_error ignored;
    if (hp_load(&hp_setup.dialect, file, &program, &ignored)) {
        hp_dialect_repair(&hp_setup.dialect, &program);
        hp_run_isolated(&program, HP_WITH_COVERAGE);
    }
    return true;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        bool (*visit)(const char *file);
        int words;
    } modes[] = {{"describe", describe, 4}, {"run", run, 4},       {"trace", trace, 4},
                 {"shrink", shrink, 5},     {"encode", encode, 5}, {"cover", cover, 4}};
    for (size_t at = 0; at < sizeof modes / sizeof *modes; at++) {
        if (argc != modes[at].words || strcmp(argv[1], modes[at].name) != 0)
            continue;
        struct hp_error error;
        hp_records_open(argv[2]);
        path = argv[3];
        output = argv[4];
        if (hp_set_up(&error)) {
            hp_known_load();
            hp_counters_share();
            hp_visit_files(path, modes[at].visit);
        } else {
            hp_record_error("", &error);
        }
        return hp_records_close();
    }
    fputs("This program is built and run by the heapproof command.\n", stderr);
    return HP_GAVE_UP;
}
