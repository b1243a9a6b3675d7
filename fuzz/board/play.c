#include "fuzz/board/play.h"

#include <string.h>

#include "fuzz/board/records.h"
#include "fuzz/board/workspace.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/search.h"
#include "fuzz/runner/effect.h"
#include "fuzz/script/bytes.h"
#include "fuzz/script/script.h"

static struct hp_program played;
static bool lacks_fresh_room;

static void refuse_what_boards_lack(void)
{
    for (const struct hp_step *step = played.steps; step < played.steps + played.count; step++) {
        if (hp_interrupts(step))
            hp_end_attempt(HP_LOG_NOT_RUN, step->line, "a board cannot follow a schedule");
        if (step->code == HP_FAIL_MALLOC || step->code == HP_FAIL_MALLOC_IN_INIT)
            hp_end_attempt(HP_LOG_NOT_RUN, step->line, "a board cannot make malloc fail");
    }
    if (played.arena.bytes > HP_MAX_ARENA && played.arena.bytes > hp_setup.dialect.largest_arena)
        hp_end_attempt(HP_LOG_NOT_RUN, played.arena_line, "its arena is over 1 GiB");
}

/* Only here is the adapter known, and with it the operations that a script may use. */
static void load_script(void)
{
    static struct hp_error error;
    const struct hp_dialect *dialect = &hp_setup.dialect;
    const uint8_t *bytes = (const uint8_t *)hp_board.script->bytes;
    size_t length = hp_board.script->length;
    if (!bytes)
        hp_end_attempt(HP_LOG_NOT_RUN, 0,
                       hp_text("--flash %s has no room for it", hp_export.flash));
    bool is_read =
        bytes[0] == HP_MAGIC
            ? hp_decode(dialect, bytes, length, &played, &error)
            : hp_parse(dialect, memcpy(hp_reallocate(NULL, length + 1, 1), bytes, length), length,
                       &played, &error);
    if (is_read)
        refuse_what_boards_lack();
    uint8_t *mark = hp_workspace_mark();
    if (!is_read || !hp_dialect_accepts(dialect, &played, &error))
        hp_end_attempt(HP_LOG_INCOMPLETE, error.line, error.cause);
    hp_workspace_rewind(mark);
}

bool hp_begin_logged_input(const struct hp_program *program)
{
    char text[HP_STEP_TEXT];
    hp_log("step", "0", hp_log_number(program->arena_line), hp_arena_text(&program->arena, text),
           NULL);
    for (const struct hp_step *step = program->steps; step < program->steps + program->count;
         step++)
        if (hp_setup.dialect.operations[step->code].manner & HP_SETS_UP)
            hp_log("setting", hp_step_text(&hp_setup.dialect, program, step, text), NULL);
    return hp_begin_input(program);
}

void hp_take_logged_step(const struct hp_step *step)
{
    char text[HP_STEP_TEXT];
    hp_log("step", hp_log_number(hp_now.step), hp_log_number(step->line),
           hp_step_text(&hp_setup.dialect, hp_now.program, step, text), NULL);
    hp_take_step(step);
}

static void take_script_steps(void)
{
    load_script();
    if (!hp_begin_logged_input(&played))
        return;
    for (size_t index = 0; index < played.count; index++)
        hp_take_logged_step(&played.steps[index]);
    hp_log("last", hp_log_number(hp_now.step), NULL);
    hp_wind_down();
}

static void measure_fresh_room(void)
{
    load_script();
    hp_now.program = &played;
    hp_now.step = played.count + 1;
    hp_board.fresh_room = (struct hp_room){0};
    if (hp_open_heap()) {
        hp_board.fresh_room = hp_measure_room();
        hp_close_heap();
    }
    hp_board.knows_fresh_room = true;
}

/* A second heap needs the variables restored, and the harness's go with them. So the script is
 * taken again once that heap is measured. */
struct hp_room hp_fresh_room(void)
{
    lacks_fresh_room = !hp_board.knows_fresh_room;
    if (lacks_fresh_room)
        hp_give_up("the fresh heap has not been measured");
    return hp_board.fresh_room;
}

const struct hp_room *hp_fresh_room_beforehand(void)
{
    return hp_board.knows_fresh_room ? &hp_board.fresh_room : NULL;
}

static struct hp_ending attempt_script(bool is_unobserved)
{
    hp_board.is_unobserved = is_unobserved;
    hp_board.knows_fresh_room = false;
    struct hp_ending ending = hp_attempt(take_script_steps);
    if (lacks_fresh_room)
        ending = hp_attempt(measure_fresh_room);
    return hp_board.knows_fresh_room ? hp_attempt(take_script_steps) : ending;
}

static struct hp_ending ending_by_effect(struct hp_tally tally)
{
    struct hp_effect effect =
        hp_effect_of(&played, (struct hp_work){tally.steps, tally.skipped, hp_counters->declined});
    if (strcmp(effect.verdict, "passed") == 0)
        return (struct hp_ending){HP_LOG_PASSED, 0, ""};
    return (struct hp_ending){HP_LOG_NO_EFFECT, effect.line,
                              hp_text("nothing was checked, as %s", effect.detail)};
}

const char *hp_play(const struct hp_exported_script *script)
{
    hp_board.script = script;
    hp_log("begin", hp_log_number((size_t)(script - hp_export.scripts)), script->name, NULL);
    struct hp_ending ending = attempt_script(false);
    if (hp_must_retry_unobserved())
        ending = attempt_script(true);
    struct hp_tally tally = {0};
    if (!ending.status || strcmp(ending.status, HP_LOG_NOT_RUN) != 0) {
        tally = hp_tally_so_far();
        for (size_t code = 0; code < HP_CODE_COUNT; code++)
            hp_board.operations[code] += (uint32_t)hp_counters->operations[code];
    }
    if (!ending.status)
        ending = ending_by_effect(tally);
    if (strcmp(ending.status, HP_LOG_FAILED) == 0)
        hp_log_finding();
    /* An engine keeps such inputs for the code that they reach. A script is meant to check something. */
    if (strcmp(ending.status, HP_LOG_NO_EFFECT) == 0 && !script->is_of_corpus)
        ending.status = HP_LOG_INCOMPLETE;
    hp_log_result(ending, tally);
    return ending.status;
}
