#include "cli/prove/subject.h"

#include <string.h>

#include "cli/allocators.h"
#include "cli/paths.h"
#include "cli/prove/builtins.h"
#include "cli/prove/cppflags.h"

void subject_free(void *data)
{
    struct subject *subject = data;
    g_free(subject->name);
    g_strfreev(subject->operands);
    g_strfreev(subject->passed);
    g_strfreev(subject->shipped);
    g_strfreev(subject->included);
    g_strfreev(subject->texts);
    if (subject->choices)
        g_array_unref(subject->choices);
    g_strfreev(subject->parsed);
    g_strfreev(subject->flags);
    g_strfreev(subject->allocators);
    g_free(subject->flags_file);
    g_free(subject);
}

static void add_once(GStrv *list, const char *word)
{
    if (g_strv_contains((const char *const *)*list, word))
        return;
    guint length = g_strv_length(*list);
    *list = g_renew(char *, *list, length + 2);
    (*list)[length] = g_strdup(word);
    (*list)[length + 1] = NULL;
}

static struct subject *subject_new(const char *name)
{
    struct subject *subject = g_new0(struct subject, 1);
    subject->name = g_strdup(name);
    subject->shipped = g_new0(char *, 1);
    subject->included = g_new0(char *, 1);
    subject->parsed = g_new0(char *, 1);
    subject->allocators = g_new0(char *, 1);
    return subject;
}

bool subject_owns(const struct subject *subject, const char *file)
{
    return subject->own && *file &&
           !g_regex_match_simple("^(alloc|specs|" FRAMAC_SHARE ")/", file, G_REGEX_RAW, 0);
}

struct process *subject_compiler(const struct subject *subject, const struct workspace *workspace)
{
    struct process *gcc = workspace_process(workspace, "gcc");
    process_add(gcc, "-std=gnu11", "-ffreestanding", NULL);
    process_add_all(gcc, (const char *const *)subject->flags);
    process_add(gcc, "-Ialloc", NULL);
    return gcc;
}

/* Reads the names in rules for Make. */
static void add_prerequisites(struct subject *subject, const char *rules)
{
    g_autoptr(GRegex) word = g_regex_new("(?:\\\\[^\n]|[^\\s\\\\])+", G_REGEX_RAW, 0, NULL);
    g_autoptr(GRegex) escape = g_regex_new("\\\\(?=[ #\t])|\\$(?=\\$)", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(word, rules, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *escaped = g_match_info_fetch(match, 0);
        g_autofree char *name = g_regex_replace_literal(escape, escaped, -1, 0, "", 0, NULL);
        g_autofree char *plain =
            g_path_is_absolute(name) ? g_canonicalize_filename(name, NULL) : g_strdup(name);
        if (strcmp(name, "all:") != 0)
            add_once(&subject->included, plain);
    }
}

static bool read_includes(struct run *run, const struct workspace *workspace,
                          struct subject *subject)
{
    subject->texts = g_new0(char *, g_strv_length(subject->included) + 1);
    for (size_t i = 0; subject->included[i]; i++) {
        subject->texts[i] = workspace_read(workspace, subject->included[i]);
        if (!subject->texts[i]) {
            run_error(run, "cannot read %s", subject->included[i]);
            return false;
        }
    }
    g_auto(GStrv) decided = cppflags_macros(subject->flags);
    subject->choices = builtins_find(subject->included, subject->texts, decided);
    return true;
}

static bool list_includes(struct run *run, const struct workspace *workspace,
                          struct subject *subject)
{
    g_autoptr(Process) gcc = subject_compiler(subject, workspace);
    process_add(gcc, "-w", "-MM", "-MT", "all", NULL);
    process_add_all(gcc, (const char *const *)subject->shipped);
    gcc->errors_apart = true;
    if (process_run(gcc)) {
        add_prerequisites(subject, gcc->output->str);
        return read_includes(run, workspace, subject);
    }
    if (!process_interrupted())
        run_error(run, "%s: gcc cannot read the sources:\n%s", subject->name, gcc->errors->str);
    return false;
}

static void add_built_in_code(struct subject *subject, const char *name)
{
    g_auto(GStrv) code = paths_matching("alloc/%s_*.c", name);
    for (GStrv file = code; *file; file++) {
        add_once(&subject->shipped, *file);
        add_once(&subject->parsed, *file);
    }
}

struct subject *subject_built_in(struct run *run, struct workspace *workspace, const char *name)
{
    struct subject *subject = subject_new(name);
    subject->operands = g_strdupv((char *[]){subject->name, NULL});
    subject->flags = g_new0(char *, 1);
    subject->uses_built_in = true;
    add_built_in_code(subject, name);
    g_autofree char *client = g_strdup_printf("proofs/%s_client.c", name);
    add_once(&subject->parsed, client);
    if (!subject->shipped[0])
        run_error(run, "%s has no code: no file matches alloc/%s_*.c", name, name);
    else if (list_includes(run, workspace, subject))
        return subject;
    subject_free(subject);
    return NULL;
}

/* Why the file cannot be proved, or NULL. */
static const char *objection(const char *file, const char *path)
{
    if (allocators_has(file))
        return "a built-in allocator is not named beside files; including its header brings it in";
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return "it is a folder; name the C files in it";
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return "no such file";
    if (g_str_has_suffix(file, ".h"))
        return "a header is proved with the C file that includes it; name that file";
    if (!g_str_has_suffix(file, ".c"))
        return "Frama-C reads only C, in files whose names end in .c";
    if (strpbrk(path, "\"\\\n") || !g_utf8_validate(path, -1, NULL))
        return "its path must be UTF-8, with no double quote, backslash or line break";
    return NULL;
}

static bool add_own_files(struct run *run, struct subject *subject)
{
    g_autofree char *built_in = g_build_filename(paths_root(), "alloc", NULL);
    for (GStrv file = subject->operands; *file; file++) {
        g_autofree char *path = g_canonicalize_filename(*file, NULL);
        g_autofree char *folder = g_path_get_dirname(path);
        const char *cause = strcmp(folder, built_in) == 0
                                ? "leave out a built-in source; including its header brings it in"
                                : objection(*file, path);
        if (cause) {
            run_misuse(run, "%s: %s", *file, cause);
            return false;
        }
        add_once(&subject->shipped, path);
    }
    return true;
}

/* A user's copy of an allocator has its sources among the user's files. */
static void add_allocators_used(struct run *run, struct subject *subject)
{
    g_auto(GStrv) names = allocators_choose(run, (char *[]){NULL});
    for (GStrv name = names; name && *name; name++) {
        g_auto(GStrv) headers = paths_matching("alloc/%s_*.h", *name);
        for (GStrv header = headers; *header; header++) {
            for (GStrv file = subject->included; *file; file++) {
                subject->uses_built_in |= g_str_has_suffix(*file, strchr(*header, '/'));
                if (strcmp(*file, *header) == 0)
                    add_once(&subject->allocators, *name);
            }
        }
    }
}

/* Frama-C hands its arguments to a shell, so a user's paths and flags reach it inside files. */
static void wrap_for_framac(struct workspace *workspace, struct subject *subject)
{
    for (GStrv file = subject->shipped; *file; file++) {
        g_autofree char *text = g_strdup_printf("#include \"%s\"\n", *file);
        g_autofree char *wrapper = workspace_write(workspace, ".c", text);
        add_once(&subject->parsed, wrapper);
    }
    g_autofree char *flags = cppflags_as_file(subject->flags);
    subject->flags_file = workspace_write(workspace, ".flags", flags);
}

struct subject *subject_own(struct run *run, struct workspace *workspace, GStrv files, GStrv passed)
{
    g_autofree char *name = g_path_get_basename(files[0]);
    struct subject *subject = subject_new(name);
    subject->own = true;
    subject->operands = g_strdupv(files);
    subject->passed = g_strdupv(passed);
    subject->flags = cppflags_choose(run, passed);
    if (subject->flags && add_own_files(run, subject)) {
        g_autofree char *harness = g_strconcat("-I", paths_root(), "/fuzz/include", NULL);
        add_once(&subject->flags, harness);
        if (list_includes(run, workspace, subject)) {
            add_allocators_used(run, subject);
            wrap_for_framac(workspace, subject);
            return subject;
        }
    }
    subject_free(subject);
    return NULL;
}
