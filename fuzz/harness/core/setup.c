#include "fuzz/harness/core/setup.h"

#include <string.h>

#include "fuzz/harness/core/adapter.h"
#include "fuzz/harness/core/conflicts.h"
#include "fuzz/harness/core/contents.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/own.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/protocol.h"
#include "fuzz/script/classes.h"

#define USUAL_LARGEST_RANGE (UINT64_C(1) << 40)

struct hp_setup hp_setup;

static void choose_dialect(struct hp_dialect *dialect)
{
    hp_dialect_common(dialect);
    dialect->is_untouched = hp_setup.is_untouched;
    dialect->order = hp_has_trait(HP_NEWEST_FIRST)   ? HP_AS_A_STACK
                     : hp_has_trait(HP_OLDEST_FIRST) ? HP_AS_A_QUEUE
                                                     : HP_IN_ANY_ORDER;
    dialect->classes &= ~(uint32_t)(HP_ODD_ALIGNMENTS | HP_RESERVES);
    dialect->classes |= hp_setup.exact ? hp_exact_target.classes : 0;
    if (!hp_promises(HP_DETECTS_DOUBLE_FREE))
        dialect->classes &= ~(uint32_t)HP_DOUBLE_FREES;
    if (!hp_adapter.mark && (!hp_adapter.release || dialect->order == HP_AS_A_QUEUE))
        dialect->classes &= ~(uint32_t)HP_SEARCHES;
    if (hp_adapter.largest_request)
        dialect->size_max = hp_adapter.largest_request;
    if (hp_setup.is_untouched && SIZE_MAX > UINT32_MAX)
        dialect->largest_arena = USUAL_LARGEST_RANGE + hp_adapter.smallest_arena;
    if (dialect->largest_arena > HP_MAX_RANGE)
        dialect->largest_arena = HP_MAX_RANGE;
    if (hp_adapter.largest_arena)
        dialect->largest_arena = hp_adapter.largest_arena;
    if (hp_adapter.arena_alignment)
        dialect->arena_alignment = (uint32_t)hp_adapter.arena_alignment;
    dialect->smallest_arena = hp_adapter.smallest_arena;
    dialect->typical_alignment = hp_adapter.alignment < 4      ? 4
                                 : hp_adapter.alignment > 4096 ? 4096
                                                               : (uint32_t)hp_adapter.alignment;
    hp_offer_common_operations(dialect);
}

static bool switch_off_one(const char *name)
{
    for (unsigned bit = 0; bit < HP_NAMED_CLASSES; bit++) {
        if (strcmp(name, hp_class_name(1U << bit)) == 0) {
            hp_setup.dialect.classes &= ~(1U << bit);
            return true;
        }
    }
    if (strcmp(name, "repeatability") == 0)
        return hp_setup.off_repeatability = true;
    for (int rule = HP_RULE_NONE + 1; rule < HP_RULE_COUNT; rule++) {
        if (strcmp(name, hp_rules[rule].name) == 0) {
            hp_setup.off[rule] = true;
            return true;
        }
    }
    uint8_t code = hp_dialect_find(&hp_setup.dialect, name);
    hp_setup.dialect.operations[code].offered = false;
    return code != 0;
}

const char *hp_next_word(const char **list)
{
    if (!*list || !*(*list += strspn(*list, HP_LIST_SEPARATORS)))
        return NULL;
    size_t length = strcspn(*list, HP_LIST_SEPARATORS);
    *list += length;
    return hp_text("%.*s", (int)(length < 40 ? length : 40), *list - length);
}

static const char *switch_off(const char *list)
{
    for (const char *name; (name = hp_next_word(&list));)
        if (!switch_off_one(name))
            return hp_text("cannot switch off `%s`: it is no rule, class of input or operation",
                           name);
    return NULL;
}

static void settle_schedules(struct hp_dialect *dialect)
{
    struct hp_operation *operations = dialect->operations;
    if (!operations[HP_INTERRUPT].offered && !operations[HP_INTERRUPT_LOCKED].offered)
        dialect->classes &= ~(uint32_t)HP_SCHEDULES;
    for (size_t code = HP_INTERRUPT; code <= HP_WALK && !hp_tries(HP_SCHEDULES); code++)
        operations[code].offered = false;
}

static const char *settle_arenas(struct hp_dialect *dialect)
{
    if (!hp_tries(HP_TINY_ARENAS) && dialect->smallest_arena < HP_TINY_ARENA_LIMIT)
        dialect->smallest_arena = HP_TINY_ARENA_LIMIT;
    uint32_t even = dialect->typical_alignment < 16 ? 16 : dialect->typical_alignment;
    if (!hp_tries(HP_ODD_ARENAS) && dialect->arena_alignment < even)
        dialect->arena_alignment = even;
    dialect->smallest_arena += -dialect->smallest_arena % dialect->arena_alignment;
    return dialect->smallest_arena <= dialect->largest_arena
               ? NULL
               : "hp_adapter: its limits on the arena leave no size to try";
}

const char *hp_configure(const char *off)
{
    const char *wrong = hp_adapter_inconsistency();
    if (wrong)
        return hp_text("hp_adapter: %s", wrong);
    hp_setup.exact = &hp_exact_target != NULL;
    hp_setup.is_untouched = hp_has_trait(HP_UNTOUCHED_RANGE);
    hp_setup.memory = hp_has_trait(HP_HOST_MEMORY)     ? HP_IN_HOST
                      : hp_has_trait(HP_STATIC_MEMORY) ? HP_IN_STATIC_DATA
                                                       : HP_IN_ARENA;
    hp_setup.asks_for_alignment = hp_adapter.allocate_aligned || hp_adapter.alignment > 16;
    for (const struct hp_own_operation *own = hp_adapter.operations; own && own->name; own++)
        hp_setup.asks_for_alignment |= own->operands && strchr(own->operands, HP_ALIGNMENT);
    hp_contents_prepare();
    choose_dialect(&hp_setup.dialect);
    wrong = hp_offer_own_operations(&hp_setup.dialect);
    wrong = wrong ? wrong : hp_declare_overlaps(&hp_setup.dialect);
    wrong = wrong ? wrong : switch_off(hp_adapter.off);
    wrong = wrong ? wrong : switch_off(off);
    settle_schedules(&hp_setup.dialect);
    hp_choose_rules();
    return wrong ? wrong : settle_arenas(&hp_setup.dialect);
}

void hp_take_measures(struct hp_measured measured, size_t static_bytes)
{
    hp_setup.measured = measured;
    hp_setup.dialect.overhead = measured.overhead;
    if (measured.from_malloc)
        hp_setup.memory = HP_IN_HOST;
    if (measured.static_reach) {
        hp_setup.memory = HP_IN_STATIC_DATA;
        /* In coarse steps, as instrumentation makes one build's variables larger than another's. */
        hp_setup.static_capacity = HP_HUGE_SIZE;
        while (hp_setup.static_capacity < static_bytes && hp_setup.static_capacity < INT32_MAX)
            hp_setup.static_capacity *= 2;
    }
    hp_choose_rules();
}
