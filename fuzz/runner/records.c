#include "fuzz/runner/records.h"

#include <heapproof.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "fuzz/engines/known.h"
#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/blocks.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/undefined.h"
#include "fuzz/runner/footprints.h"
#include "fuzz/script/script.h"

static FILE *reply;

void hp_records_open(const char *path)
{
    reply = fopen(path, "ae");
    if (!reply)
        hp_give_up(path);
}

int hp_records_close(void)
{
    hp_record("end", NULL);
    return ferror(reply) || fclose(reply) != 0 ? HP_GAVE_UP : 0;
}

void hp_record(const char *kind, ...)
{
    va_list fields;
    va_start(fields, kind);
    fputs(kind, reply);
    for (const unsigned char *field; (field = va_arg(fields, const unsigned char *));) {
        putc_unlocked('\t', reply);
        for (; *field; field++)
            if (*field < ' ' || *field == '\\')
                fprintf(reply, "\\%03o", *field);
            else
                putc_unlocked(*field, reply);
    }
    va_end(fields);
    putc_unlocked('\n', reply);
    /* A child may die at any moment. Blocks are followed by another record. */
    if (kind[0] != 'b')
        fflush(reply);
}

bool hp_record_error(const char *file, const struct hp_error *error)
{
    hp_record("error", file, hp_text("%" PRIu32, error->line), error->cause, NULL);
    return false;
}

uint32_t hp_line_of(const struct hp_program *program, size_t step)
{
    if (step == 0)
        return program->arena_line;
    return step <= program->count ? program->steps[step - 1].line : 0;
}

/* The adapter's function for a call, or 0. */
static uintptr_t entry_of(const char *call)
{
    const struct {
        const char *call;
        uintptr_t function;
    } entries[] = {{"init", (uintptr_t)hp_adapter.init},
                   {"allocate", (uintptr_t)hp_adapter.allocate},
                   {"release", (uintptr_t)hp_adapter.release},
                   {"resize", (uintptr_t)hp_adapter.resize},
                   {"allocate_zeroed", (uintptr_t)hp_adapter.allocate_zeroed},
                   {"allocate_aligned", (uintptr_t)hp_adapter.allocate_aligned},
                   {"destroy", (uintptr_t)hp_adapter.destroy},
                   {"check", (uintptr_t)hp_adapter.check},
                   {"statistics", (uintptr_t)hp_adapter.statistics},
                   {"walk", (uintptr_t)hp_adapter.walk},
                   {"reset", (uintptr_t)hp_adapter.reset},
                   {"mark", (uintptr_t)hp_adapter.mark},
                   {"rewind", (uintptr_t)hp_adapter.rewind},
                   {"add_memory", (uintptr_t)hp_adapter.add_memory},
                   {"remove_memory", (uintptr_t)hp_adapter.remove_memory}};
    for (const struct hp_own_operation *own = hp_adapter.operations; own && own->name; own++)
        if (strcmp(call, own->name) == 0)
            return (uintptr_t)own->call;
    for (size_t at = 0; at < sizeof entries / sizeof *entries; at++)
        if (strcmp(call, entries[at].call) == 0)
            return entries[at].function;
    return 0;
}

static const char *address_text(uintptr_t address)
{
    return hp_text("0x%" PRIxPTR, address);
}

const char *hp_standing_of(const struct hp_finding *finding)
{
    const struct hp_known *known = hp_known_like(finding);
    return hp_setup.off[finding->rule] ? "off"
           : !known                    ? "new"
           : known->is_given           ? "known"
                                       : "seen";
}

void hp_record_finding(const struct hp_finding *finding)
{
    const struct hp_rule_text *rule = &hp_rules[finding->rule];
    const struct hp_footprints *footprints = hp_footprints_of(finding->call);
    hp_record("finding", rule->name, rule->property,
              finding->summary ? finding->summary : rule->summary, hp_text("%zu", finding->actor),
              finding->call, hp_text("%" PRIu32, finding->cause), finding->expected, finding->seen,
              hp_standing_of(finding), NULL);
    hp_record("entry", address_text(entry_of(finding->call)), NULL);
    for (size_t at = 0; at < HP_MOST_SITES && finding->sites[at]; at++)
        hp_record("site", address_text(finding->sites[at]), NULL);
    for (size_t at = 0; footprints && at < footprints->count; at++)
        hp_record("footprint", address_text(footprints->sites[at]), NULL);
    for (size_t at = 0; at < HP_LAST_FOOTPRINTS; at++)
        hp_record("recent", address_text(hp_footprint_before(at)), NULL);
    if (hp_can_pass(finding))
        hp_record("passable", NULL);
    if (finding->place.file)
        hp_record("place", finding->place.file, hp_text("%" PRIu32, finding->place.line),
                  hp_text("%" PRIu32, finding->place.column), NULL);
    if (finding->unobserved)
        hp_record("unobserved", NULL);
}

void hp_record_passed(void)
{
    for (size_t at = 0; at < hp_known_count; at++) {
        const struct hp_finding *finding = &hp_known[at].finding;
        if (hp_now.story.passed[at])
            hp_record("passed", hp_text("%zu", at), hp_rules[finding->rule].name,
                      finding->checks ? hp_check_names(hp_now.story.passed[at]) : "",
                      hp_known[at].is_given ? "known" : "seen", NULL);
    }
}

void hp_record_request(enum hp_search_event event, size_t at, size_t bytes)
{
    (void)at;
    if (event == HP_PROBED || event == HP_RELEASED_PROBE)
        hp_record(event == HP_PROBED ? "request" : "served", hp_text("%zu", bytes), NULL);
}

/* Blocks outside the arena are placed from the lowest of them. */
static uintptr_t origin(void)
{
    uintptr_t lowest = UINTPTR_MAX;
    for (size_t at = 0; hp_setup.memory != HP_IN_ARENA && at < hp_live.count; at++)
        if (hp_live.blocks[at]->size && (uintptr_t)hp_live.blocks[at]->address < lowest)
            lowest = (uintptr_t)hp_live.blocks[at]->address;
    return lowest == UINTPTR_MAX ? (uintptr_t)hp_arena.start : lowest;
}

/* If init fails, no step is reached that would show its settings. */
static void describe_start(const struct hp_program *program, char text[HP_STEP_TEXT])
{
    char setting[HP_STEP_TEXT];
    hp_arena_text(&program->arena, text);
    for (const struct hp_step *step = program->steps;
         hp_now.finding.rule && step < program->steps + program->count &&
         (hp_setup.dialect.operations[step->code].manner & HP_SETS_UP);
         step++)
        snprintf(text + strlen(text), HP_STEP_TEXT - strlen(text), "; %.40s",
                 hp_step_text(&hp_setup.dialect, program, step, setting));
}

void hp_record_moment(const char *outcome)
{
    const struct hp_program *program = hp_now.program;
    const void *offender = hp_now.finding.rule ? hp_now.finding.offender : NULL;
    uintptr_t start = origin();
    for (size_t at = 0; at < hp_live.count; at++) {
        const struct hp_block *block = hp_live.blocks[at];
        size_t bytes = block->size ? block->size : block->requested;
        bool offends = offender && hp_lies_within(offender, 1, block->address, bytes);
        if (bytes && block->address)
            hp_record("block", hp_block_name(block),
                      hp_text("%td", (ptrdiff_t)((uintptr_t)block->address - start)),
                      hp_text("%zu", bytes), offends ? "offending" : "", NULL);
    }
    char text[HP_STEP_TEXT];
    size_t step = hp_acting_step();
    if (step == 0)
        describe_start(program, text);
    else if (step <= program->count)
        hp_step_text(&hp_setup.dialect, program, &program->steps[step - 1], text);
    else
        snprintf(text, sizeof text, "(%s%s%s%s)", hp_adapter.mark ? "unwind every mark, " : "",
                 hp_adapter.release ? "release every block"
                 : hp_adapter.reset ? "reset"
                                    : "end",
                 hp_checks(HP_RULE_COALESCING) ? ", look for the largest request" : "",
                 hp_adapter.destroy ? ", destroy" : "");
    hp_record("moment", hp_text("%zu", step), hp_text("%" PRIu32, hp_line_of(program, step)), text,
              outcome, hp_text("%td", hp_piece_end(hp_arena.piece_count - 1) - hp_arena.start),
              hp_now.is_resumed ? "resumed" : "", NULL);
}

void hp_record_interruption(void)
{
    hp_blame_caller();
    for (size_t at = 0; at < HP_MOST_SITES && hp_now.finding.sites[at]; at++)
        hp_record("interruption", address_text(hp_now.finding.sites[at]), NULL);
    hp_now.finding = (struct hp_finding){0};
}
