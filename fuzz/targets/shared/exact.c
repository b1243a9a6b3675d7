#include "fuzz/harness/core/exact.h"

#include <inttypes.h>
#include <string.h>

#include "fuzz/harness/core/finding.h"

void hp_soil(void *memory, size_t bytes)
{
    for (size_t at = 0; at < bytes; at++)
        ((uint8_t *)memory)[at] = 0xA5;
}

void hp_mismatch(enum hp_rule rule, const char *what, uint64_t predicted, uint64_t seen)
{
    hp_blame_cause(what);
    hp_violation(rule, hp_text("%s: %" PRIu64, what, predicted), hp_text("%" PRIu64, seen));
}

void hp_expect_status(const char *predicted, const char *seen)
{
    /* The linker merges equal literals, so the comparison of text is rarely needed. */
    if (predicted != seen && strcmp(predicted, seen) != 0)
        hp_violation(HP_RULE_MODEL_STATUS, predicted, seen);
}

void hp_expect_totals(struct hp_totals model, struct hp_totals walker)
{
    hp_counters->model.used += model.used;
    hp_counters->model.free += model.free;
    hp_counters->walker.used += walker.used;
    hp_counters->walker.free += walker.free;
    hp_expect(HP_RULE_MODEL_TOTALS, "the walker's used total", model.used, walker.used);
    hp_expect(HP_RULE_MODEL_TOTALS, "the walker's free total", model.free, walker.free);
}

void hp_expect_verdict(const char *judge, const char *walker)
{
    HP_OUTCOME("the walker says: %s", walker ? walker : "sound");
    if (!judge != !walker)
        hp_violation(HP_RULE_DAMAGE_VERDICT, judge ? hp_text("a report, as %s", judge) : "sound",
                     walker ? walker : "sound");
}
