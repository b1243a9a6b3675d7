/* A target without an engine: replays, shrinks and converts inputs.
 * fuzz/protocol.h lists its modes. */
#include <heapproof.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/engines/files.h"
#include "fuzz/engines/known.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/host/environment.h"
#include "fuzz/harness/host/isolate.h"
#include "fuzz/protocol.h"
#include "fuzz/runner/records.h"
#include "fuzz/runner/reduce.h"
#include "fuzz/runner/replay.h"
#include "fuzz/script/bytes.h"
#include "fuzz/script/script.h"

static struct hp_program program;
static const char *output;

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
    hp_record("measured",
              hp_text("%" PRIu32 " %" PRIu32 " %" PRIu32, hp_setup.measured.overhead,
                      hp_setup.measured.static_reach, hp_setup.measured.from_malloc),
              hp_text("%" PRIu32, hp_setup.measured.static_reach),
              hp_text("%zu", hp_setup.static_capacity), NULL);
    hp_record("off", hp_adapter.off ? hp_adapter.off : "", NULL);
    if (hp_promises(HP_BALANCES_LOCKS))
        hp_record("balances-locks", NULL);
    for (int rule = HP_RULE_NONE + 1; rule < HP_RULE_COUNT; rule++)
        if (hp_checks((enum hp_rule)rule))
            hp_record("check", hp_rules[rule].name, hp_rules[rule].property, NULL);
        else if (hp_is_left_unchecked((enum hp_rule)rule))
            hp_record("unchecked", hp_rules[rule].name, NULL);
    output = dialect_file;
    return write_output(&hp_setup.dialect, sizeof hp_setup.dialect);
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
    } modes[] = {{"describe", describe, 4},   {"judge", hp_judge_file, 4}, {"run", hp_run_file, 4},
                 {"trace", hp_trace_file, 4}, {"shrink", shrink, 5},       {"encode", encode, 5},
                 {"cover", cover, 4}};
    for (size_t at = 0; at < sizeof modes / sizeof *modes; at++) {
        if (argc != modes[at].words || strcmp(argv[1], modes[at].name) != 0)
            continue;
        struct hp_error error;
        hp_records_open(argv[2]);
        output = argv[4];
        if (hp_set_up(&error)) {
            hp_known_load();
            hp_counters = hp_shared_counters(hp_counters);
            hp_visit_files(argv[3], modes[at].visit);
        } else {
            hp_record_error("", &error);
        }
        return hp_records_close();
    }
    fputs("This program is built and run by the heapproof command.\n", stderr);
    return HP_GAVE_UP;
}
