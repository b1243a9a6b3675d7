#include "cli/fuzz/finding.h"

#include <string.h>

#include "cli/fuzz/location.h"
#include "cli/fuzz/program.h"
#include "cli/progress.h"
#include "fuzz/script/script.h"
#include "reports/describe.h"
#include "reports/text.h"

/* A picture of more blocks than this shows nothing more. */
#define MOST_BLOCKS_IN_STEP 2000
#define MOST_STEPS_IN_FINDING 48

static json_int_t integer_of(const char *digits)
{
    return g_ascii_strtoll(digits, NULL, 10);
}

json_t *finding_steps(const struct reply *reply)
{
    json_t *steps = json_array();
    json_t *blocks = json_array();
    EACH_RECORD (record, reply, NULL) {
        if (strcmp(record[0], "input") == 0)
            json_array_clear(steps);
        if (strcmp(record[0], "block") == 0 &&
            (*record[4] || json_array_size(blocks) < MOST_BLOCKS_IN_STEP))
            json_array_append_new(blocks,
                                  json_pack("{s:o, s:I, s:I, s:b}", "name", results_text(record[1]),
                                            "offset", integer_of(record[2]), "size",
                                            integer_of(record[3]), "offending", *record[4]));
        if (strcmp(record[0], "moment") != 0)
            continue;
        json_array_append_new(steps, json_pack("{s:I, s:I, s:o, s:o, s:I, s:o}", "step",
                                               integer_of(record[1]), "line", integer_of(record[2]),
                                               "text", results_text(record[3]), "outcome",
                                               results_text(record[4]), "arena",
                                               integer_of(record[5]), "blocks", blocks));
        blocks = json_array();
    }
    json_decref(blocks);
    return steps;
}

struct reply *finding_shrink(const struct target *target, const char *input, const char *script)
{
    g_autoptr(Reply) shrunk = runner_call(target, FLAVOUR_RUNNER, "shrink", input, script);
    return shrunk ? runner_call(target, FLAVOUR_RUNNER, "run", script, NULL) : NULL;
}

/* The same fault gets the same name in every run, whichever engine found it. */
static char *make_id(const struct target *target, GStrv fields, const char *function)
{
    bool wanders = strcmp(fields[FINDING_RULE], "hang") == 0;
    g_autofree char *identity = g_strjoin("\n", target->name, fields[FINDING_CALL],
                                          fields[FINDING_CAUSE], wanders ? "" : function, NULL);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity, -1);
    return g_strdup_printf("%s-%.8s", fields[FINDING_RULE], hash);
}

static json_t *replay_command(const struct target *target, const char *script)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    g_strv_builder_add_many(words, "heapproof", "replay", NULL);
    g_strv_builder_addv(words, (const char **)target->operands);
    g_strv_builder_add_many(words, "--script", script, NULL);
    if (target->bits == 32)
        g_strv_builder_add_many(words, "--bits", "32", NULL);
    if (*target->off)
        g_strv_builder_add_many(words, "--off", target->off, NULL);
    g_autofree char *hang = g_strdup_printf("%g", target->hang);
    if (target->hang > 0)
        g_strv_builder_add_many(words, "--hang", hang, NULL);
    if (*target->flags)
        g_strv_builder_add(words, "--");
    g_strv_builder_addv(words, (const char **)target->flags);
    g_auto(GStrv) command = g_strv_builder_end(words);
    return results_texts((const char *const *)command);
}

/* The sanitizer's own words, without its dump of shadow memory. */
static char *sanitizer_text(const char *output)
{
    const char *start = strstr(output, "runtime error: ");
    start = start ? start : strstr(output, "ERROR: AddressSanitizer");
    if (!start)
        return NULL;
    while (start > output && start[-1] != '\n')
        start--;
    const char *end = strstr(start, "Shadow bytes around");
    return g_strndup(start, end ? (gsize)(end - start) : strlen(start));
}

static void append_comment(GString *script, const char *label, const char *text)
{
    g_autofree char *printable = text_printable(text);
    g_string_append_printf(script, "# %s%s\n", label, g_strdelimit(printable, "\n", ' '));
}

static char *script_text(const struct target *target, const struct hp_program *program,
                         const json_t *finding)
{
    g_autofree char *steps = hp_script_text(&target->dialect, program);
    GString *script = g_string_new(NULL);
    g_autofree char *title =
        g_strdup_printf("%s: %s", text_at(finding, "rule"), text_at(finding, "summary"));
    append_comment(script, "", title);
    append_comment(script, "expected: ", text_at(finding, "expected"));
    append_comment(script, "seen: ", text_at(finding, "seen"));
    g_string_append(script, steps);
    return g_string_free(script, FALSE);
}

static void write_files(const struct target *target, json_t *finding, const char *script)
{
    struct hp_program program = {0};
    struct hp_error error;
    if (hp_load(&target->dialect, script, &program, &error)) {
        g_autofree char *text = script_text(target, &program, finding);
        g_autofree char *source = program_source(target, &program, finding, text);
        json_object_set_new(finding, "arena", json_integer(program.arena.bytes));
        run_write_file(target->run, text_at(finding, "script"), text, -1);
        if (source)
            run_write_file(target->run, text_at(finding, "program"), source, -1);
    } else {
        run_error(target->run, "%s: %s", script, error.cause);
    }
    hp_program_free(&program);
}

static void print_steps(const json_t *finding)
{
    int width = 0;
    EACH_AT (step, finding, "steps")
        width = MAX(width, (int)strlen(text_at(step, "text")));
    if (integer_at(json_array_get(json_object_get(finding, "steps"), 0), "step") > 0)
        say("        ...");
    EACH_AT (step, finding, "steps") {
        bool fails = integer_at(step, "step") == integer_at(finding, "step");
        const char *remark = fails ? "<-- here" : text_at(step, "outcome");
        say("  %4lld  %-*s%s%s", integer_at(step, "step"), *remark ? width : 0,
            text_at(step, "text"),
            !*remark ? ""
            : fails  ? "  "
                     : "  # ",
            remark);
    }
}

static void print_finding(const struct target *target, const json_t *finding)
{
    const json_t *location = json_object_get(finding, "location");
    g_autofree char *replay = describe_command(json_object_get(finding, "replay"));
    say("%s", "");
    say("%s: %s [%s] at step %lld", target->name, text_at(finding, "summary"),
        text_at(finding, "rule"), integer_at(finding, "step"));
    print_steps(finding);
    say("  expected: %s", text_at(finding, "expected"));
    say("  seen:     %s", text_at(finding, "seen"));
    if (location)
        say("  at:       %s:%lld in %s", text_at(location, "file"), integer_at(location, "line"),
            text_at(location, "function"));
    say("  program:  %s/%s", target->run->out, text_at(finding, "program"));
    say("  replay:   %s", replay);
    say("%s", "");
}

static json_t *earlier_finding(const struct run *run, const char *id)
{
    EACH (finding, run->findings)
        if (text_is(finding, "id", id))
            return finding;
    return NULL;
}

static json_t *describe(const struct target *target, const struct reply *reply, const char *id)
{
    GStrv fields = reply_last(reply, "finding");
    g_autofree char *script = g_strdup_printf("findings/%s.hps", id);
    g_autofree char *program = g_strdup_printf("findings/%s.c", id);
    g_autofree char *saved = g_build_filename(target->run->out, script, NULL);
    g_autofree char *sanitizer = sanitizer_text(reply->output);
    json_t *steps = finding_steps(reply);
    while (json_array_size(steps) > MOST_STEPS_IN_FINDING)
        json_array_remove(steps, 0);
    json_t *finding =
        json_pack("{s:s, s:o, s:s, s:s, s:s, s:s, s:I, s:o, s:o, s:s, s:s, s:o, s:o}", "id", id,
                  "target", results_text(target->name), "rule", fields[FINDING_RULE], "property",
                  fields[FINDING_PROPERTY], "summary", fields[FINDING_SUMMARY], "call",
                  fields[FINDING_CALL], "step", integer_of(fields[FINDING_STEP]), "expected",
                  results_text(fields[FINDING_EXPECTED]), "seen",
                  results_text(fields[FINDING_SEEN]), "script", script, "program", program,
                  "replay", replay_command(target, saved), "steps", steps);
    json_t *entry = location_of_entry(target, fields[FINDING_ENTRY]);
    if (entry)
        json_object_set_new(finding, "entry", entry);
    if (sanitizer)
        json_object_set_new(finding, "sanitizer", results_text(sanitizer));
    return finding;
}

void finding_record(const struct target *target, const struct reply *reply, const char *script,
                    const char *engine, bool known)
{
    GStrv fields = reply_last(reply, "finding");
    g_autofree char *function = g_strdup("");
    json_auto_t *location = location_of(target, fields[FINDING_SITE], &function);
    g_autofree char *id = make_id(target, fields, function);
    json_t *earlier = earlier_finding(target->run, id);
    if (earlier && (known || !flag_at(earlier, "known"))) {
        json_object_set_new(earlier, "duplicates",
                            json_integer(integer_at(earlier, "duplicates") + 1));
        return;
    }
    /* The runner told it apart from the known one, so it must not pass under that name. */
    g_autofree char *own_id = g_strconcat(id, earlier ? "-new" : "", NULL);
    json_t *finding = describe(target, reply, own_id);
    json_object_set_new(finding, "engine", json_string(engine));
    json_object_set_new(finding, "known", json_boolean(known));
    if (location)
        json_object_set(finding, "location", location);
    json_array_append_new(target->run->findings, finding);
    write_files(target, finding, script);
    run_checkpoint(target->run);
    if (known)
        say("%s: known finding %s is still there", target->name, id);
    else
        print_finding(target, finding);
}
