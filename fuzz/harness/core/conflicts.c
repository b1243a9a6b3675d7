#include "fuzz/harness/core/conflicts.h"

#include <string.h>

#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/setup.h"

static bool releases_may_race;

bool hp_is_declared_safe(const char *name)
{
    const char *list = hp_adapter.also_thread_safe;
    for (const char *word; (word = hp_next_word(&list));)
        if (strcmp(word, name) == 0)
            return true;
    return false;
}

/* Returns what is wrong with the declaration, as the end of a sentence; or NULL. */
static const char *declare(struct hp_dialect *dialect, const char *name)
{
    const struct {
        const char *name;
        bool is_there;
    } fields[] = {{"check", hp_adapter.check},
                  {"statistics", hp_adapter.statistics},
                  {"walk", hp_adapter.walk},
                  {"add_memory", hp_adapter.add_memory},
                  {"double-frees", hp_promises(HP_DETECTS_DOUBLE_FREE)}};
    for (const struct hp_own_operation *own = hp_adapter.operations; own && own->name; own++) {
        if (strcmp(own->name, name) != 0)
            continue;
        dialect->operations[hp_dialect_find(dialect, name)].manner |= HP_OVERLAPS;
        return own->flags & HP_LEAVES_OTHERS_ALONE ? NULL : "needs HP_LEAVES_OTHERS_ALONE for that";
    }
    for (size_t at = 0; at < sizeof fields / sizeof *fields; at++)
        if (strcmp(fields[at].name, name) == 0)
            return fields[at].is_there ? NULL : "the adapter does not have";
    return "is none of check, statistics, walk, add_memory, double-frees and its own operations";
}

const char *hp_declare_overlaps(struct hp_dialect *dialect)
{
    const char *list = hp_adapter.also_thread_safe;
    for (const char *word; (word = hp_next_word(&list));) {
        const char *flaw = declare(dialect, word);
        if (flaw)
            return hp_text("hp_adapter: .also_thread_safe names `%s`, which %s", word, flaw);
    }
    if (hp_is_declared_safe("add_memory")) {
        dialect->operations[HP_EXTEND].manner |= HP_OVERLAPS;
        dialect->operations[HP_ADD_MEMORY].manner |= HP_OVERLAPS;
    }
    releases_may_race = hp_is_declared_safe("double-frees");
    return NULL;
}

/* A release of what is no block needs a quiet heap: another call might make it one. */
bool hp_may_overlap(const struct hp_step *step)
{
    const struct hp_operation *operation = &hp_setup.dialect.operations[step->code];
    for (size_t at = 0; operation->operands[at]; at++) {
        const struct hp_block *block =
            operation->operands[at] == HP_BLOCK ? hp_named(step->value[at]) : NULL;
        if (step->base[at] >= HP_LARGEST_PLUS || (block && !block->live))
            return false;
    }
    return operation->manner & HP_OVERLAPS;
}

static bool mentions(const struct hp_step *step, uint64_t name)
{
    const struct hp_operation *operation = &hp_setup.dialect.operations[step->code];
    for (size_t at = 0; operation->operands[at]; at++)
        if (operation->operands[at] == HP_BLOCK &&
            (step->value[at] == name ||
             (hp_named(name) && hp_named(step->value[at]) == hp_named(name))))
            return true;
    return hp_assigns(operation) && step->result == name;
}

static bool share_a_block(const struct hp_step *step, const struct hp_step *other)
{
    const struct hp_operation *operation = &hp_setup.dialect.operations[step->code];
    for (size_t at = 0; operation->operands[at]; at++)
        if (operation->operands[at] == HP_BLOCK && mentions(other, step->value[at]))
            return true;
    return hp_assigns(operation) && mentions(other, step->result);
}

static bool adds_memory(const struct hp_step *step)
{
    return step->code == HP_EXTEND || step->code == HP_ADD_MEMORY;
}

/* If two requests overlapped, or two releases, nobody would know which block is the oldest. */
static bool would_lose_order(const struct hp_step *step, const struct hp_step *other)
{
    return hp_setup.dialect.order == HP_AS_A_QUEUE &&
           ((step->code == HP_FREE) == (other->code == HP_FREE) || step->code == HP_RESIZE ||
            other->code == HP_RESIZE);
}

bool hp_conflict(const struct hp_step *step, const struct hp_step *under_way)
{
    bool usually =
        share_a_block(step, under_way) || would_lose_order(step, under_way) ||
        (adds_memory(step) && adds_memory(under_way)) ||
        (step->code == under_way->code && (step->code == HP_CHECK || step->code == HP_WALK));
    return hp_setup.exact && hp_exact_target.conflict
               ? hp_exact_target.conflict(step, under_way, usually)
               : usually;
}

bool hp_may_release_again(const struct hp_step *step, const struct hp_step *under_way)
{
    if (!releases_may_race || step->code != HP_FREE || under_way->code != HP_FREE ||
        !hp_tries(HP_DOUBLE_FREES))
        return false;
    const struct hp_block *block = hp_named(step->value[0]);
    /* Its address may be a newer block's by now. */
    return block && block->borrower && block == hp_named(under_way->value[0]) &&
           !hp_block_of(block->reference);
}

void hp_begin_sharing(void)
{
    if (hp_setup.exact && hp_exact_target.share)
        hp_exact_target.share();
}
