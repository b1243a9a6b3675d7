#include "fuzz/harness/setup.h"

#include <heapproof.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/harness/calibrate.h"
#include "fuzz/harness/exact.h"
#include "fuzz/harness/memory.h"
#include "fuzz/harness/state.h"
#include "fuzz/protocol.h"
#include "fuzz/script/classes.h"
#include "fuzz/script/text.h"

#define KNOWN_PROMISES (2U * HP_BALANCES_LOCKS - 1)
#define KNOWN_TRAITS (2U * HP_RECURSIVE_LOCK - 1)

#pragma weak hp_exact_target

struct hp_setup hp_setup;

static const char *inconsistency(const struct hp_adapter *adapter)
{
    unsigned own_memory = adapter->traits & (HP_STATIC_MEMORY | HP_HOST_MEMORY);
    unsigned resize_zero = adapter->traits & (HP_RESIZE_ZERO_RELEASES | HP_RESIZE_ZERO_KEEPS);
    size_t arena_step = adapter->arena_alignment ? adapter->arena_alignment : 1;
    size_t largest = adapter->largest_arena ? adapter->largest_arena : HP_MAX_ARENA;
    const struct {
        bool holds;
        const char *otherwise;
    } demands[] = {
        {adapter->name && *adapter->name, ".name is not set"},
        {hp_is_power_of_two(adapter->alignment), ".alignment must be a power of two"},
        {adapter->init || own_memory,
         ".init is not set, and .traits has neither HP_STATIC_MEMORY nor HP_HOST_MEMORY"},
        {adapter->allocate || adapter->allocate_zeroed, ".allocate is not set"},
        {adapter->release, ".release is not set"},
        {!(adapter->promises & ~KNOWN_PROMISES), ".promises has a bit that is no hp_promise"},
        {!(adapter->traits & ~KNOWN_TRAITS), ".traits has a bit that is no hp_trait"},
        {!(own_memory & (own_memory - 1)),
         "HP_STATIC_MEMORY and HP_HOST_MEMORY exclude each other"},
        {!(resize_zero & (resize_zero - 1)),
         "HP_RESIZE_ZERO_RELEASES and HP_RESIZE_ZERO_KEEPS exclude each other"},
        {adapter->resize || !(resize_zero || (adapter->traits & HP_RESIZE_SHRINKS_ONLY)),
         ".traits speaks of resizing, but .resize is not set"},
        {adapter->statistics || !(adapter->promises & HP_EXACT_STATISTICS),
         "HP_EXACT_STATISTICS needs .statistics"},
        {!(own_memory & HP_HOST_MEMORY) || !(adapter->promises & (HP_COALESCES | HP_FILLS_GAPS)),
         "HP_COALESCES and HP_FILLS_GAPS cannot be checked with HP_HOST_MEMORY"},
        {hp_is_power_of_two(arena_step) && arena_step <= HP_MAX_OFFSET + 1,
         ".arena_alignment must be a power of two up to 4096"},
        {largest <= HP_MAX_ARENA && adapter->smallest_arena <= largest,
         ".smallest_arena and .largest_arena must be in order, and at most 1 GiB"},
    };
    for (size_t at = 0; at < sizeof demands / sizeof *demands; at++)
        if (!demands[at].holds)
            return demands[at].otherwise;
    return NULL;
}

static void choose_rules(void)
{
    unsigned promises = hp_adapter.promises;
    bool *applies = hp_setup.applies;
    for (int rule = HP_RULE_NONE + 1; rule < HP_RULE_COUNT; rule++)
        applies[rule] = rule < HP_RULE_MODEL_RESULT || hp_setup.exact;
    applies[HP_RULE_STRAY_ACCESS] = applies[HP_RULE_MEMORY_ERROR] = hp_can_poison();
    applies[HP_RULE_BOUNDS] = hp_setup.memory != HP_IN_HOST;
    applies[HP_RULE_USABLE_SIZE] = hp_adapter.usable_size;
    applies[HP_RULE_RESIZE_CONTENTS] = hp_adapter.resize;
    applies[HP_RULE_ZERO_FILL] = hp_adapter.allocate_zeroed;
    applies[HP_RULE_WALKER] = hp_adapter.check;
    applies[HP_RULE_COALESCING] = promises & HP_COALESCES;
    applies[HP_RULE_REUSE] = promises & HP_REUSES_FREED;
    applies[HP_RULE_GAPS] = promises & HP_FILLS_GAPS;
    applies[HP_RULE_STATISTICS] = promises & HP_EXACT_STATISTICS;
    applies[HP_RULE_MISUSE] = promises & HP_DETECTS_MISUSE;
    applies[HP_RULE_LOCKS] = promises & HP_BALANCES_LOCKS;
    applies[HP_RULE_DAMAGE_VERDICT] = hp_setup.exact && hp_exact_target.metadata_cell;
}

static void choose_dialect(struct hp_dialect *dialect)
{
    hp_dialect_common(dialect);
    dialect->classes &= ~(uint32_t)(HP_ODD_ALIGNMENTS | HP_RESERVES);
    if (!(hp_adapter.promises & HP_DETECTS_DOUBLE_FREE))
        dialect->classes &= ~(uint32_t)HP_DOUBLE_FREES;
    if (hp_adapter.largest_request)
        dialect->size_max = hp_adapter.largest_request;
    if (hp_adapter.largest_arena)
        dialect->largest_arena = (uint32_t)hp_adapter.largest_arena;
    if (hp_adapter.arena_alignment)
        dialect->arena_alignment = (uint32_t)hp_adapter.arena_alignment;
    dialect->smallest_arena = (uint32_t)hp_adapter.smallest_arena;
    dialect->typical_alignment = hp_adapter.alignment < 4      ? 4
                                 : hp_adapter.alignment > 4096 ? 4096
                                                               : (uint32_t)hp_adapter.alignment;
    struct hp_operation *operations = dialect->operations;
    operations[HP_RESIZE].offered = hp_adapter.resize;
    operations[HP_ZEROED].offered = hp_adapter.allocate_zeroed;
    operations[HP_ALIGNED].offered = hp_adapter.allocate_aligned;
    for (int code = HP_FREE_INSIDE; code <= HP_FREE_WILD; code++)
        operations[code].offered = hp_adapter.promises & HP_DETECTS_WILD_POINTERS;
    for (int code = HP_DAMAGE; code <= HP_SCRIBBLE; code++)
        operations[code].offered = hp_setup.applies[HP_RULE_DAMAGE_VERDICT];
    if (hp_setup.exact)
        hp_exact_target.tailor(dialect);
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

static bool switch_off(const char *list, struct hp_error *error)
{
    while (list && *(list += strspn(list, HP_LIST_SEPARATORS))) {
        size_t length = strcspn(list, HP_LIST_SEPARATORS);
        char name[64] = "";
        memcpy(name, list, length < sizeof name ? length : sizeof name - 1);
        char excerpt[64];
        if (!switch_off_one(name))
            return hp_refuse(error, 0,
                             "cannot switch off `%s`: it is no rule, class of input or operation",
                             hp_excerpt(name, excerpt));
        list += length;
    }
    return true;
}

static bool settle_arenas(struct hp_dialect *dialect, struct hp_error *error)
{
    if (!hp_tries(HP_TINY_ARENAS) && dialect->smallest_arena < HP_TINY_ARENA_LIMIT)
        dialect->smallest_arena = HP_TINY_ARENA_LIMIT;
    uint32_t even = dialect->typical_alignment < 16 ? 16 : dialect->typical_alignment;
    if (!hp_tries(HP_ODD_ARENAS) && dialect->arena_alignment < even)
        dialect->arena_alignment = even;
    dialect->smallest_arena += -dialect->smallest_arena % dialect->arena_alignment;
    return dialect->smallest_arena <= dialect->largest_arena ||
           hp_refuse(error, 0, "hp_adapter: its limits on the arena leave no size to try");
}

static void read_constants(struct hp_dialect *dialect, const char *list)
{
    while (list && *list && dialect->constant_count < HP_MAX_CONSTANTS &&
           !hp_scan_number(&list, &dialect->constants[dialect->constant_count])) {
        dialect->constant_count++;
        list += strspn(list, HP_LIST_SEPARATORS);
    }
}

bool hp_set_up(struct hp_error *error)
{
    const char *wrong = inconsistency(&hp_adapter);
    if (wrong)
        return hp_refuse(error, 0, "hp_adapter: %s", wrong);
    hp_setup.exact = &hp_exact_target != NULL;
    hp_setup.memory = hp_adapter.traits & HP_HOST_MEMORY     ? HP_IN_HOST
                      : hp_adapter.traits & HP_STATIC_MEMORY ? HP_IN_STATIC_DATA
                                                             : HP_IN_ARENA;
    const char *hang = getenv(HP_ENV_HANG);
    hp_setup.hang_seconds = hang ? strtod(hang, NULL) : HP_DEFAULT_HANG_SECONDS;
    choose_rules();
    choose_dialect(&hp_setup.dialect);
    read_constants(&hp_setup.dialect, getenv(HP_ENV_CONSTANTS));
    if (!switch_off(hp_adapter.off, error) || !switch_off(getenv(HP_ENV_OFF), error) ||
        !settle_arenas(&hp_setup.dialect, error))
        return false;
    hp_state_remember();
    if (!hp_setup.exact)
        hp_calibrate();
    return true;
}
