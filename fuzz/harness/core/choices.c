#include "fuzz/harness/core/choices.h"

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/finding.h"

struct hp_choices hp_choices;

void hp_choices_add(uint64_t value)
{
    if (hp_choices.count < HP_MOST_CHOICES)
        hp_choices.values[hp_choices.count++] = (uint32_t)value;
}

static void raise_to(uint64_t *most, uint64_t value)
{
    *most = *most < value ? value : *most;
}

size_t hp_choose(size_t count)
{
    struct hp_lessons *lessons = &hp_counters->lessons;
    uint32_t at = hp_choices.next++;
    raise_to(&lessons->widest_choice, count);
    raise_to(hp_now.heap ? &lessons->choices : &lessons->settings,
             at < HP_MOST_CHOICES ? at + 1 : HP_MOST_CHOICES);
    size_t answer = count && at < hp_choices.count ? hp_choices.values[at] % count : 0;
    hp_choices.has_varied = hp_choices.has_varied || answer;
    return answer;
}
