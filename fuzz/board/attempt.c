#include "fuzz/board/attempt.h"

#include "fuzz/board/state.h"
#include "fuzz/board/workspace.h"

struct hp_board hp_board;

static struct hp_ending attempt_ending;

void hp_end_attempt(const char *status, uint32_t line, const char *cause)
{
    hp_now.depth = 0;
    attempt_ending = (struct hp_ending){status, line, cause};
    __builtin_longjmp(hp_board.escape, 1);
}

void hp_escape(void)
{
    const struct hp_finding *finding = &hp_now.finding;
    const char *rule = hp_rules[finding->rule].name;
    if (hp_setup.off[finding->rule])
        hp_end_attempt(HP_LOG_NO_EFFECT, 0,
                       hp_text("step %zu breaks `%s`, which is off, but nothing can follow that",
                               finding->step, rule));
    hp_end_attempt(HP_LOG_FAILED, 0, rule);
}

void hp_give_up(const char *what)
{
    hp_end_attempt(HP_LOG_INCOMPLETE, 0, what);
}

__attribute__((noinline)) static void configure_and_run(void (*body)(void))
{
    hp_workspace_clear();
    const char *wrong = hp_configure(hp_export.off);
    if (wrong)
        hp_give_up(wrong);
    /* Nobody sees what it takes from malloc here, so its blocks may lie anywhere. */
    if (hp_setup.memory == HP_IN_ARENA && !hp_setup.is_untouched &&
        hp_promises(HP_SURVIVES_BACKING_FAILURE | HP_RETURNS_BACKING))
        hp_setup.memory = HP_IN_HOST;
    hp_take_measures((struct hp_measured){.static_reach = hp_board.static_reach},
                     hp_variable_bytes());
    hp_now.unobserved = hp_board.is_unobserved;
    body();
}

__attribute__((noinline)) struct hp_ending hp_attempt(void (*body)(void))
{
    hp_restore_snapshot();
    if (!__builtin_setjmp(hp_board.escape))
        configure_and_run(body);
    return attempt_ending;
}
