#include "cli/fuzz/location.h"

#include <string.h>

#include "cli/fuzz/demangle.h"
#include "cli/fuzz/toolchain.h"
#include "cli/paths.h"

#define RENAMED "hp_subject_"
#define SYMBOLIZER_SECONDS 60

/* The frames at each address of a reply, by the kind of its record; the innermost first. */
static json_t *symbolize(const struct target *target, const struct reply *reply)
{
    static const char *const kinds[] = {"entry",  "site",         "footprint",
                                        "recent", "interruption", NULL};
    g_autoptr(Process) process =
        process_new(toolchain_program("llvm-symbolizer"), "--output-style=JSON", "--obj",
                    target_program_name(FLAVOUR_RUNNER), NULL);
    g_autoptr(GPtrArray) asked = g_ptr_array_new();
    EACH_RECORD (record, reply, NULL) {
        if (g_strv_contains(kinds, record[0])) {
            process_add(process, record[1], NULL);
            g_ptr_array_add(asked, record[0]);
        }
    }
    target_set_environment(target, process);
    process->directory = g_strdup(target->work);
    process->errors_apart = true;
    process->limit = SYMBOLIZER_SECONDS;
    bool has_run = process_run(process);
    g_autofree char *text = g_utf8_make_valid(process->output->str, -1);
    json_auto_t *answer = has_run ? json_loads(text, 0, NULL) : NULL;
    if (json_array_size(answer) != asked->len && !process_interrupted()) {
        g_autofree char *failure = process_failure(process);
        run_error(target->run, "the finding has no location, and may not have its usual id: %s",
                  failure);
    }
    json_t *stacks = json_object();
    for (const char *const *kind = kinds; *kind; kind++)
        json_object_set_new(stacks, *kind, json_array());
    EACH (address, answer)
        if (address_index < asked->len)
            json_array_append(json_object_get(stacks, asked->pdata[address_index]),
                              json_object_get(address, "Symbol"));
    return stacks;
}

static json_t *first_frame(const json_t *stacks, const char *kind)
{
    return json_array_get(json_array_get(json_object_get(stacks, kind), 0), 0);
}

static json_t *place_of(const struct target *target, const json_t *frame, json_int_t line)
{
    const char *function = text_at(frame, "FunctionName");
    if (!*text_at(frame, "FileName") || line <= 0)
        return NULL;
    g_autofree char *file = target_source_name(target, text_at(frame, "FileName"));
    /* The symbolizer cannot demangle a name that has been renamed. */
    g_autofree char *name =
        demangle(function + (g_str_has_prefix(function, RENAMED) ? strlen(RENAMED) : 0));
    g_autofree char *path = paths_in_repository(text_at(frame, "FileName"));
    return json_pack("{s:o, s:I, s:o, s:o*}", "file", results_text(file), "line", line, "function",
                     results_text(name), "path",
                     path && strcmp(path, file) != 0 ? results_text(path) : NULL);
}

static bool is_in_system_header(const json_t *frame)
{
    g_autofree char *file = g_canonicalize_filename(text_at(frame, "FileName"), NULL);
    return g_regex_match_simple("^/usr/include/|/include/c\\+\\+/|/lib/clang/[^/]+/include/", file,
                                G_REGEX_RAW, 0);
}

/* As against the adapter's, or a system header's. */
static bool is_allocators(const struct target *target, const json_t *frame)
{
    g_autofree char *file = g_canonicalize_filename(text_at(frame, "FileName"), NULL);
    return *text_at(frame, "FileName") && g_strcmp0(file, target->adapter_source) != 0 &&
           !is_in_system_header(frame);
}

/* An instruction that the compiler made of several lines has none. The last edge before it has. */
static json_int_t line_of(const json_t *stacks, const json_t *frame)
{
    if (integer_at(frame, "Line") > 0)
        return integer_at(frame, "Line");
    EACH_AT (stack, stacks, "recent")
        EACH (recent, stack)
            if (text_is(recent, "FunctionName", text_at(frame, "FunctionName")) &&
                integer_at(recent, "Line") > 0)
                return integer_at(recent, "Line");
    return integer_at(frame, "StartLine");
}

static const json_t *first_users_frame(const json_t *stacks)
{
    EACH_AT (stack, stacks, "site")
        EACH (frame, stack)
            if (!is_in_system_header(frame))
                return frame;
    return first_frame(stacks, "site");
}

/* These rules are broken by way of a hook, which may be the adapter's. */
static const json_t *caller_of_hook(const struct target *target, const json_t *stacks,
                                    const json_t *finding)
{
    static const char *const rules[] = {"assertion", "exit",           "locks",
                                        "deadlock",  "locked-handler", NULL};
    EACH_AT (stack, stacks, "site")
        EACH (frame, stack)
            if (g_strv_contains(rules, text_at(finding, "rule")) && is_allocators(target, frame))
                return frame;
    return first_users_frame(stacks);
}

static json_t *place_of_act(const struct target *target, const struct reply *reply,
                            const json_t *stacks, const json_t *finding)
{
    const json_t *frame = caller_of_hook(target, stacks, finding);
    /* The sanitizer's line is one of the innermost frame. */
    GStrv told = frame == first_frame(stacks, "site") ? reply_last(reply, "place") : NULL;
    return place_of(target, frame,
                    told ? g_ascii_strtoll(told[2], NULL, 10) : line_of(stacks, frame));
}

/* The first of the allocator's functions that the call went to, or else the adapter's. */
static json_t *place_of_call(const struct target *target, const json_t *stacks)
{
    EACH_AT (stack, stacks, "footprint") {
        for (size_t at = json_array_size(stack); at-- > 0;) {
            const json_t *frame = json_array_get(stack, at);
            if (is_allocators(target, frame))
                return place_of(target, frame, integer_at(frame, "StartLine"));
        }
    }
    const json_t *entry = first_frame(stacks, "entry");
    return place_of(target, entry, integer_at(entry, "Line"));
}

static json_t *place_of_entry(const struct target *target, const json_t *stacks)
{
    if (target->built_in) { /* its adapter is ours, and the fault is not there */
        g_auto(GStrv) sources = paths_matching("alloc/%s_*.c", target->operands[0]);
        return json_pack("{s:s}", "file", sources[0]);
    }
    const json_t *entry = first_frame(stacks, "entry");
    return place_of(target, entry, integer_at(entry, "Line"));
}

/* The innermost of the allocator's frames, or else of the adapter's; with the place of its call. */
static json_t *place_of_interruption(const struct target *target, const json_t *frames)
{
    size_t chosen = SIZE_MAX;
    EACH (frame, frames)
        if (chosen == SIZE_MAX && is_allocators(target, frame))
            chosen = frame_index;
    EACH (frame, frames)
        if (chosen == SIZE_MAX && !is_in_system_header(frame))
            chosen = frame_index;
    const json_t *frame = json_array_get(frames, chosen),
                 *caller = json_array_get(frames, chosen + 1);
    json_t *place = place_of(target, frame, integer_at(frame, "Line"));
    if (place && caller && is_allocators(target, caller) == is_allocators(target, frame))
        json_object_set_new(place, "caller", place_of(target, caller, integer_at(caller, "Line")));
    return place ? place : json_null();
}

json_t *location_interruptions(const struct target *target, const struct reply *reply)
{
    json_t *places = json_array();
    json_auto_t *stacks = reply_last(reply, "interruption") ? symbolize(target, reply) : NULL;
    json_auto_t *frames = json_array();
    size_t next = 0;
    EACH_RECORD (record, reply, NULL) {
        if (strcmp(record[0], "interruption") == 0)
            json_array_extend(frames, json_array_get(json_object_get(stacks, record[0]), next++));
        if (strcmp(record[0], "moment") != 0)
            continue;
        json_array_append_new(places, place_of_interruption(target, frames));
        json_array_clear(frames);
    }
    return places;
}

char *location_add(json_t *finding, const struct target *target, const struct reply *reply)
{
    json_auto_t *stacks = symbolize(target, reply);
    json_t *location = place_of_act(target, reply, stacks, finding);
    if (!location && (location = place_of_call(target, stacks)))
        json_object_set_new(location, "is_call", json_true());
    json_t *entry = place_of_entry(target, stacks);
    if (location)
        json_object_set_new(finding, "location", location);
    if (entry)
        json_object_set_new(finding, "entry", entry);
    const json_t *caught = json_array_get(json_object_get(stacks, "site"), 0);
    return g_strdup(text_at(json_array_get(caught, json_array_size(caught) - 1), "FunctionName"));
}
