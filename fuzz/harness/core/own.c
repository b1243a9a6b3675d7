#include "fuzz/harness/core/own.h"

#include <string.h>

#include "fuzz/harness/core/calls.h"
#include "fuzz/harness/core/lifetimes.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/core/steps.h"
#include "fuzz/harness/core/tasks.h"

#define USUAL_TYPICAL 16
#define USUAL_WEIGHT 20
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static const struct hp_own_operation *own_operations[HP_CODE_COUNT - HP_FIRST_OWN_CODE];

static struct reports {
    struct report {
        struct hp_block *block; /* NULL for one that is made */
        size_t size;            /* that it had */
        void *reference;
        size_t bytes;
        bool has_ended;
        struct hp_expectation expected;
    } * all;
    size_t count, capacity;
} reports_by_task[HP_TASKS];

static const char *flaw_of(const struct hp_own_operation *own, const struct hp_dialect *dialect,
                           size_t number)
{
    const char *operands = own->operands ? own->operands : "";
    size_t length = strlen(own->name);
    uint8_t namesake = hp_dialect_find(dialect, own->name);
    if (!length || length >= sizeof dialect->operations[0].name || !strchr(LETTERS, own->name[0]) ||
        strspn(own->name, LETTERS "0123456789-_") < length)
        return "needs a name of up to 23 letters, digits, hyphens and underscores";
    if (dialect->operations[namesake].offered || strcmp(own->name, "arena") == 0 ||
        strcmp(own->name, "format") == 0)
        return "has a name that is taken";
    if (strlen(operands) > HP_MAX_OPERANDS || strspn(operands, "sanwbr") < strlen(operands))
        return "takes up to three operands, each one of the letters s, a, n, w, b and r";
    if (!own->call)
        return "has no .call";
    if (own->flags & ~(unsigned)(HP_GIVES_BLOCK | HP_LEAVES_OTHERS_ALONE))
        return "has a bit in .flags that is no hp_operation_flag";
    if (number >= HP_CODE_COUNT - HP_FIRST_OWN_CODE || own_operations[number])
        return "needs a code of its own, up to 63";
    return NULL;
}

const char *hp_offer_own_operations(struct hp_dialect *dialect)
{
    size_t number = 0;
    for (const struct hp_own_operation *own = hp_adapter.operations; own && own->name; own++) {
        number = own->code ? own->code : number;
        const char *flaw = flaw_of(own, dialect, number);
        if (flaw)
            return hp_text("hp_adapter: the operation `%.40s` %s", own->name, flaw);
        struct hp_operation *operation = &dialect->operations[HP_FIRST_OWN_CODE + number];
        own_operations[number++] = own;
        memcpy(operation->name, own->name, strlen(own->name));
        for (size_t at = 0; own->operands && own->operands[at]; at++) {
            operation->operands[at] =
                (char)(own->operands[at] == 'r' ? HP_BLOCK : own->operands[at]);
            operation->typical[at] = own->typical[at] ? own->typical[at] : USUAL_TYPICAL;
        }
        operation->weight = (uint16_t)(!own->weight               ? USUAL_WEIGHT
                                       : own->weight < UINT16_MAX ? own->weight
                                                                  : UINT16_MAX);
        operation->manner = own->flags & HP_GIVES_BLOCK ? HP_ASSIGNS : 0;
        operation->offered = true;
    }
    return NULL;
}

static void add_report(const char *function, void *earlier, struct report report)
{
    struct reports *reports = &reports_by_task[hp_overlap.task];
    report.block = earlier ? hp_block_of(earlier) : NULL;
    for (size_t at = 0; report.block && at < reports->count; at++)
        report.block = reports->all[at].block == report.block ? NULL : report.block;
    if (!hp_now.taking || hp_now.is_aside)
        hp_report_failure(
            hp_text("%s was called outside an operation of the adapter's own", function));
    if (earlier && !report.block)
        hp_report_failure(hp_text("%s was given what is no live block, or one twice", function));
    if (reports->count == reports->capacity) {
        reports->capacity = 2 * reports->capacity + 16;
        reports->all = hp_reallocate(reports->all, reports->capacity, sizeof *reports->all);
    }
    report.expected = hp_expected;
    reports->all[reports->count++] = report;
}

void hp_report_made(void *block, size_t bytes)
{
    add_report("hp_report_made", NULL, (struct report){.reference = block, .bytes = bytes});
}

void hp_report_resized(void *block, void *now, size_t bytes)
{
    add_report("hp_report_resized", now ? block : NULL,
               (struct report){.reference = now, .bytes = bytes});
}

void hp_report_ended(void *block)
{
    if (block)
        add_report("hp_report_ended", block, (struct report){.has_ended = true});
}

/* First every old place is given up, as a compaction puts blocks where others were. */
static struct hp_block *settle_reports(bool are_all_exposed)
{
    struct reports *reports = &reports_by_task[hp_overlap.task];
    struct hp_block *first = NULL;
    for (size_t at = 0; at < reports->count; at++) {
        struct report *report = &reports->all[at];
        if (!report->block)
            continue;
        report->size = hp_bytes_to_keep(report->block);
        if (!are_all_exposed)
            hp_block_expose(report->block);
        report->block->size = 0;
        if (report->has_ended)
            hp_block_retire(report->block);
    }
    for (size_t at = 0; at < reports->count; at++) {
        struct report *report = &reports->all[at];
        hp_expected = report->expected;
        if (report->has_ended)
            continue;
        if (report->block)
            hp_settle_resized(report->block, report->size, report->reference, report->bytes);
        else if (report->reference)
            report->block = hp_adopt(report->reference, report->bytes);
        else
            hp_adopt_refusal(report->bytes);
        first = first ? first : report->block;
    }
    return first;
}

/* Returns why the step cannot be taken, or NULL. */
static const char *resolve_operands(const struct hp_own_operation *own, struct hp_step *step,
                                    struct hp_operand *operands)
{
    for (size_t at = 0; own->operands && own->operands[at]; at++) {
        char kind = own->operands[at];
        if (kind == HP_SIZE)
            step->value[at] = hp_size(step, at);
        if (kind == HP_ALIGNMENT && step->value[at] > hp_setup.dialect.size_max)
            return "the alignment does not fit in the size type";
        operands[at].value = (size_t)step->value[at];
        if ((kind == HP_SIZE || kind == HP_ALIGNMENT) && !hp_setup.exact &&
            hp_reason_against(operands[at].value))
            return hp_reason_against(operands[at].value);
    }
    /* Blocks come last, since a search for the largest request may purge some. */
    for (size_t at = 0; own->operands && own->operands[at]; at++) {
        bool must_live = own->operands[at] == HP_BLOCK;
        const struct hp_block *block =
            must_live || own->operands[at] == 'r' ? hp_named(step->value[at]) : NULL;
        if (must_live && (!block || !block->live))
            return "that name has no live block";
        if (must_live && hp_reason_to_keep(block))
            return hp_reason_to_keep(block);
        operands[at].block = block ? block->reference : NULL;
    }
    return NULL;
}

static void set_exposure(const struct hp_own_operation *own, const struct hp_step *step,
                         bool is_exposed)
{
    if (!(own->flags & HP_LEAVES_OTHERS_ALONE))
        (is_exposed ? hp_blocks_expose : hp_blocks_hide)();
    for (size_t at = 0; own->operands && own->operands[at]; at++)
        if (own->operands[at] == HP_BLOCK && hp_named(step->value[at])->live)
            (is_exposed ? hp_lend : hp_take_back)(hp_named(step->value[at]));
}

void hp_take_own_step(const struct hp_step *step)
{
    const struct hp_own_operation *own = own_operations[step->code - HP_FIRST_OWN_CODE];
    struct hp_operand operands[HP_MAX_OPERANDS] = {{NULL, 0}};
    struct hp_step resolved = *step;
    struct hp_block *given = NULL;
    const char *reason = resolve_operands(own, &resolved, operands);
    reports_by_task[hp_overlap.task].count = 0;
    if (reason) {
        hp_skip(reason);
    } else {
        set_exposure(own, step, true);
        hp_now.taking = &resolved;
        hp_begin_call(hp_setup.dialect.operations[step->code].name);
        own->call(hp_now.heap, operands);
        hp_now.taking = NULL;
        hp_end_call();
        given = settle_reports(!(own->flags & HP_LEAVES_OTHERS_ALONE));
        hp_follow_moves(NULL);
        set_exposure(own, step, false);
        hp_tell(HP_ON_RESHAPED, NULL);
    }
    /* A built-in allocator's model says at once what each of its calls has given. */
    if ((own->flags & HP_GIVES_BLOCK) && !hp_setup.exact)
        hp_name(step->result, given);
}
