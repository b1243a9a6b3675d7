#include "fuzz/engines/known.h"

#include <stdlib.h>

#include "fuzz/engines/files.h"
#include "fuzz/harness/isolate.h"
#include "fuzz/harness/setup.h"
#include "fuzz/protocol.h"
#include "fuzz/script/script.h"

static struct hp_finding *known;
static size_t known_count;

static bool learn(const char *file)
{
    struct hp_program program = {0};
    struct hp_error error;
    /* The command has checked these files, and one that failed here would ignore nothing. */
    if (hp_load(&hp_setup.dialect, file, &program, &error)) {
        hp_dialect_repair(&hp_setup.dialect, &program);
        const struct hp_finding *finding = hp_run_isolated(&program, HP_QUIETLY);
        if (finding) {
            known = hp_reallocate(known, known_count + 1, sizeof *known);
            known[known_count++] = *finding;
        }
    }
    hp_program_free(&program);
    return true;
}

void hp_known_load(void)
{
    const char *folder = getenv(HP_ENV_KNOWN);
    if (folder)
        hp_visit_files(folder, learn);
}

bool hp_is_ignored(const struct hp_finding *finding)
{
    for (size_t at = 0; at < known_count; at++)
        if (hp_same_fault(&known[at], finding))
            return true;
    return hp_setup.off[finding->rule];
}

bool hp_known_need_isolation(void)
{
    /* A heap on host memory cannot be reset after an input that was left half-way. */
    bool resettable = hp_setup.memory != HP_IN_HOST;
    for (size_t at = 0; at < known_count; at++)
        if (known[at].fatal || !resettable)
            return true;
    /* With stray-access off nothing is poisoned, and with undefined-behaviour off nothing traps. */
    for (int rule = HP_RULE_CRASH; rule <= HP_RULE_HANG; rule++)
        if (hp_setup.off[rule] && rule != HP_RULE_STRAY_ACCESS &&
            rule != HP_RULE_UNDEFINED_BEHAVIOUR)
            return true;
    return false;
}
