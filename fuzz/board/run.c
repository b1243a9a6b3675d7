/* The two calls that a board's own code makes. */
#include <string.h>

#include "fuzz/board/play.h"
#include "fuzz/board/probe.h"
#include "fuzz/board/records.h"
#include "fuzz/board/state.h"

#define BOARD_FOUND 1

static void log_contents(void)
{
    hp_board.checksum = HP_HASH_SEED;
    hp_log("start", hp_log_number(HP_LOG_FORMAT), hp_export.version,
           hp_log_number(8 * sizeof(size_t)), hp_log_number(hp_export.is_partial),
           hp_export.built_in, hp_export.ram, hp_export.flash, hp_export.off, NULL);
    for (size_t at = 0; at < hp_export.count; at++)
        hp_log("script", hp_export.scripts[at].name, NULL);
}

static void log_adapter(void)
{
    hp_log("adapter", hp_adapter.name, hp_adapter.off ? hp_adapter.off : "", NULL);
}

/* These need a sanitizer, a schedule, or a watch on malloc. */
static bool is_beyond_boards(int rule)
{
    if (rule == HP_RULE_DEADLOCK || rule == HP_RULE_BACKING_LEAK)
        return hp_setup.applies[rule];
    return rule == HP_RULE_MEMORY_ERROR || rule == HP_RULE_STRAY_ACCESS ||
           rule == HP_RULE_UNDEFINED_BEHAVIOUR ||
           (rule == HP_RULE_BOUNDS && !hp_setup.applies[rule]);
}

static void log_rules(void)
{
    static const char *const memories[] = {"arena", "static", "host"};
    hp_log("memory", memories[hp_setup.memory], NULL);
    for (int rule = HP_RULE_NONE + 1; rule < HP_RULE_COUNT; rule++) {
        if (is_beyond_boards(rule))
            hp_log("beyond", hp_rules[rule].name, NULL);
        else if (hp_checks((enum hp_rule)rule))
            hp_log("check", hp_rules[rule].name, hp_rules[rule].property, NULL);
        else if (hp_is_left_unchecked((enum hp_rule)rule))
            hp_log("unchecked", hp_rules[rule].name, NULL);
    }
}

static void log_operations(void)
{
    for (size_t code = 0; code < HP_CODE_COUNT; code++)
        if (hp_board.operations[code])
            hp_log("operation", hp_setup.dialect.operations[code].name,
                   hp_log_number(hp_board.operations[code]), NULL);
}

static int play_all(void)
{
    bool has_failed = false, has_passed = false, is_whole = true;
    for (size_t at = 0; at < hp_export.count; at++) {
        const char *status = hp_play(&hp_export.scripts[at]);
        has_failed |= strcmp(status, HP_LOG_FAILED) == 0;
        has_passed |= strcmp(status, HP_LOG_PASSED) == 0;
        is_whole &= strcmp(status, HP_LOG_INCOMPLETE) != 0 &&
                    (hp_export.is_partial || strcmp(status, HP_LOG_NOT_RUN) != 0);
    }
    return has_failed ? BOARD_FOUND : has_passed && is_whole ? 0 : HP_GAVE_UP;
}

static int stop_run(const char *cause)
{
    hp_log("stop", cause, NULL);
    hp_board.is_running = false;
    return HP_GAVE_UP;
}

static int run_from_snapshot(void)
{
    const char *wrong = hp_attempt(log_adapter).cause;
    wrong = wrong ? wrong : hp_probe_allocator();
    if (wrong)
        return stop_run(wrong);
    hp_attempt(log_rules);
    int status = play_all();
    hp_attempt(log_operations);
    hp_log("end", hp_log_number((unsigned)status), NULL);
    hp_board.is_running = false;
    return status;
}

int hp_board_run(const struct hp_range *variables, size_t count)
{
    memset(&hp_board, 0, sizeof hp_board);
    hp_board.variables = variables;
    hp_board.range_count = count;
    const char *wrong = hp_take_snapshot();
    hp_board.is_running = true;
    log_contents();
    if (wrong)
        return stop_run(wrong);
    int status = run_from_snapshot();
    hp_restore_snapshot();
    return status;
}

/* Outside a call, the cause may as well be the board's own code or too small a stack. */
void hp_board_fault(const char *what)
{
    bool is_finding = hp_now.depth && !hp_setup.off[HP_RULE_CRASH];
    if (!hp_board.is_running)
        return;
    what = what ? what : "a fault";
    if (is_finding) {
        hp_record_violation(HP_RULE_CRASH, "a return from the call", what);
        hp_log_finding();
    }
    if (is_finding && hp_board.script)
        hp_log_result((struct hp_ending){HP_LOG_FAILED, 0, hp_rules[HP_RULE_CRASH].name},
                      hp_tally_so_far());
    stop_run(is_finding ? what : hp_text("%s, which is not laid to the allocator", what));
}
