/* heapproof import: a program's allocation log as a script. */
#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/import/logs.h"
#include "cli/import/script_file.h"
#include "cli/progress.h"
#include "cli/run.h"

#define PAGE 4096

static bool read_log(const char *path, struct workload *workload)
{
    size_t length = 0;
    uint8_t *bytes = hp_read_file(path, &length, &workload->error);
    bool read = bytes && log_read(bytes, length, workload);
    free(bytes);
    if (!read && workload->error.line)
        complain("%s:%u: %s", path, workload->error.line, workload->error.cause);
    else if (!read)
        complain("%s: %s", path, workload->error.cause);
    return read;
}

/* For allocators that offer less than a libc does. */
static void make_plain(struct hp_program *program)
{
    struct hp_program plain = {.arena = program->arena, .name_count = program->name_count};
    for (size_t at = 0; at < program->count; at++) {
        struct hp_step step = program->steps[at];
        guint64 bytes = step.value[1];
        if (step.code == HP_ZEROED && __builtin_mul_overflow(step.value[0], bytes, &bytes))
            bytes = UINT64_MAX;
        if (step.code == HP_RESIZE)
            hp_program_append(&plain, (struct hp_step){.code = HP_FREE, .value = {step.result}});
        if (step.code != HP_ALLOC && step.code != HP_FREE)
            step = (struct hp_step){.code = HP_ALLOC, .value = {bytes}, .result = step.result};
        hp_program_append(&plain, step);
    }
    hp_program_free(program);
    *program = plain;
}

static char *default_script(const struct options *options)
{
    g_autofree char *folder = run_folder(options);
    g_autofree char *name = g_path_get_basename(options->operands[0]);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return g_strdup_printf("%s/%s.hps", folder, name);
}

static const char *plural(guint64 count)
{
    return count == 1 ? "" : "s";
}

/* Twice the peak leaves room for fragmentation. */
static guint64 roomy_arena(const struct workload *workload)
{
    return (2 * workload->peak_bytes / PAGE + 1) * PAGE + HP_DEFAULT_ARENA;
}

static void say_notes(const char *log, const struct workload *workload)
{
    for (enum note_kind kind = 0; kind < NOTE_COUNT; kind++) {
        const struct note *note = &workload->notes[kind];
        if (note->count == 1)
            say("%s:%u: note: %s", log, note->first_line, note_text(kind));
        else if (note->count)
            say("%s:%u: note: %s: %" G_GUINT64_FORMAT ", from this line on", log, note->first_line,
                note_text(kind), note->count);
    }
    uint32_t arena = (uint32_t)workload->program.arena.bytes;
    bool is_largest = arena == HP_MAX_ARENA;
    if (arena < (is_largest ? roomy_arena(workload) : workload->peak_bytes))
        say("%s: note: about %" G_GUINT64_FORMAT " bytes are live at the peak, and the %s has "
            "%u byte%s, so a heap may refuse requests that the program was granted",
            log, workload->peak_bytes, is_largest ? "largest arena" : "arena", arena,
            plural(arena));
}

static bool import(const char *log, const char *script, gint64 arena, bool plain)
{
    if (!script_file_may_write(script, log))
        return false;
    struct workload workload;
    struct hp_program *program = &workload.program;
    workload_init(&workload);
    bool done = read_log(log, &workload);
    program->arena.bytes =
        (uint32_t)(arena ? (guint64)arena : MIN(roomy_arena(&workload), HP_MAX_ARENA));
    if (plain)
        make_plain(program);
    done = done && script_file_write(script, program);
    if (done) {
        say_notes(log, &workload);
        say("%s: %zu step%s, at most %u block%s live, an arena of %u byte%s", script,
            program->count, plural(program->count), program->name_count,
            plural(program->name_count), (unsigned)program->arena.bytes,
            plural(program->arena.bytes));
    }
    workload_clear(&workload);
    return done;
}

int command_import(int argc, char **argv)
{
    g_autofree char *script = NULL;
    gint64 arena = 0;
    gboolean plain = FALSE;
    const GOptionEntry entries[] = {
        {"script", 0, 0, G_OPTION_ARG_FILENAME, &script,
         "The script to write (default: the log's name with .hps, in the output folder)", "FILE"},
        {"arena", 0, 0, G_OPTION_ARG_INT64, &arena, "The arena's size (default: twice the peak)",
         "BYTES"},
        {"plain", 0, 0, G_OPTION_ARG_NONE, &plain, "Write every call with alloc and free alone",
         NULL},
        {0}};
    const struct usage usage = {
        .operands = "LOG",
        .summary =
            "Turns a log of glibc's mtrace, or of valgrind --trace-malloc=yes, into a script.",
        .entries = entries};
    g_auto(Options) options = {0};
    if (!options_parse(&options, &usage, argc, argv) ||
        !options_in_range("--arena", arena, 0, HP_MAX_ARENA))
        return STATUS_TROUBLE;
    if (g_strv_length(options.operands) != 1) {
        complain("import takes one log");
        return STATUS_TROUBLE;
    }
    script = script ? script : default_script(&options);
    return import(options.operands[0], script, arena, plain) ? STATUS_PASSED : STATUS_TROUBLE;
}
