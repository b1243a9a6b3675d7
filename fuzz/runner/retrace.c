#include "fuzz/runner/retrace.h"

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/pace.h"
#include "fuzz/harness/host/isolate.h"

#define NARROWING 32

struct hp_finding hp_retrace(const struct hp_program *program, struct hp_finding finding)
{
    struct hp_counters counted = *hp_counters;
    size_t gap = SIZE_MAX;
    while (gap && hp_now.story.checked_to <= finding.step) {
        struct hp_pace failing = hp_pace;
        struct hp_story story = hp_now.story;
        size_t span = finding.step - story.checked_to;
        gap = (span < gap ? span : gap) / NARROWING;
        hp_pace = (struct hp_pace){true, story.checked_to, finding.step, gap};
        const struct hp_finding *sooner = hp_run_isolated(program, HP_QUIETLY);
        /* Our own questions may have changed what the allocator does. */
        if (!sooner) {
            hp_pace = failing;
            hp_now.story = story;
            break;
        }
        finding = *sooner;
    }
    *hp_counters = counted;
    return finding;
}
