#include "cli/prove/framac.h"

#include <string.h>

#include "cli/lines.h"
#include "cli/paths.h"
#include "cli/prove/provers.h"

/* Options that add goals or steer the search, each by its exact name. Any other might drop a goal,
 * or prove a false one, without a trace. */
static bool is_allowed(const char *option)
{
    static const char *const whole[] = {"-c11",
                                        "-warn-signed-overflow",
                                        "-warn-signed-downcast",
                                        "-warn-unsigned-overflow",
                                        "-warn-unsigned-downcast",
                                        "-warn-right-shift-negative",
                                        "-wp-rte",
                                        "-wp-definitions-terminate",
                                        "-wp-declarations-terminate",
                                        "-wp-split",
                                        "-wp-no-pruning",
                                        "-wp-no-ground",
                                        "-wp-warn-key=pedantic-assigns=inactive",
                                        NULL};
    return g_strv_contains(whole, option) ||
           g_regex_match_simple("^-wp-((timeout|steps)=\\d+|prover=\\w+(,\\w+)*)$", option,
                                G_REGEX_RAW, 0);
}

static bool read_options(struct run *run, struct workspace *workspace)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) lines = lines_read("proofs/wp.options", &error);
    if (!lines) {
        run_error(run, "%s", error->message);
        return false;
    }
    workspace->options = g_new0(char *, lines->len + 1);
    for (guint i = 0, count = 0; i < lines->len; i++) {
        const struct line *line = lines->pdata[i];
        const char *value = NULL;
        if (i + 1 < lines->len && ((const struct line *)lines->pdata[i + 1])->text[0] != '-')
            value = ((const struct line *)lines->pdata[++i])->text;
        char *option = g_strjoin("=", line->text, value, NULL);
        workspace->options[count++] = option;
        if (!is_allowed(option)) {
            run_error(run, "proofs/wp.options:%u: %s is not known to keep every goal", line->number,
                      option);
            return false;
        }
    }
    return true;
}

static bool copy_folder(const struct workspace *workspace, const char *folder, GError **error)
{
    g_autofree char *copy = g_build_filename(workspace->folder, folder, NULL);
    g_mkdir_with_parents(copy, 0700);
    g_auto(GStrv) files = paths_matching("%s/*", folder);
    for (GStrv file = files; *file; file++) {
        g_autofree char *from = g_build_filename(paths_root(), *file, NULL);
        g_autofree char *to = g_build_filename(workspace->folder, *file, NULL);
        g_autofree char *text = NULL;
        gsize length = 0;
        if (g_file_test(from, G_FILE_TEST_IS_REGULAR) &&
            !(g_file_get_contents(from, &text, &length, error) &&
              g_file_set_contents_full(to, text, (gssize)length, G_FILE_SET_CONTENTS_NONE, 0600,
                                       error)))
            return false;
    }
    return true;
}

static bool copy_sources(struct run *run, struct workspace *workspace)
{
    g_autoptr(GError) error = NULL;
    workspace->folder = g_dir_make_tmp("heapproof-XXXXXX", &error);
    if (workspace->folder && copy_folder(workspace, "alloc", &error) &&
        copy_folder(workspace, "specs", &error) && copy_folder(workspace, "proofs", &error))
        return true;
    run_error(run, "%s", error->message);
    return false;
}

static bool note_tool(struct run *run, GString *fingerprint, const char *program,
                      const char *package)
{
    bool found = run_needs_tool(run, program, package, "--version");
    g_string_append_printf(fingerprint, "%s\n", run_tool_version(run, program));
    return found;
}

static bool check_tools(struct run *run, struct workspace *workspace)
{
    g_autofree char *provers = workspace_read(workspace, "proofs/why3.conf");
    if (!provers) {
        run_error(run, "cannot read proofs/why3.conf under %s", paths_root());
        return false;
    }
    g_autofree char *options = g_strjoinv("\n", workspace->options);
    GString *fingerprint = g_string_new(NULL);
    g_string_printf(fingerprint, HEAPPROOF_VERSION "\n%s\n%s\n", provers, options);
    g_auto(GStrv) drivers = paths_matching("proofs/*.drv");
    for (GStrv name = drivers; *name; name++) {
        g_autofree char *driver = workspace_read(workspace, *name);
        g_string_append(fingerprint, driver ? driver : "");
    }
    bool found = note_tool(run, fingerprint, "frama-c", "frama-c-base, or see docs/install.md");
    found &= note_tool(run, fingerprint, "why3", "why3");
    found &= note_tool(run, fingerprint, "gcc", "gcc");

    g_autoptr(GRegex) command =
        g_regex_new("^command *= *\"([^ \"]+)", G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(command, provers, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_autofree char *prover = g_match_info_fetch(match, 1);
        found &= note_tool(run, fingerprint, prover, prover);
    }
    workspace->fingerprint = g_string_free(fingerprint, FALSE);
    return found;
}

struct workspace *workspace_open(struct run *run)
{
    struct workspace *workspace = g_new0(struct workspace, 1);
    if (read_options(run, workspace) && copy_sources(run, workspace) && provers_find(run) &&
        check_tools(run, workspace) && provers_prepare(run, workspace))
        return workspace;
    workspace_close(workspace);
    return NULL;
}

void workspace_close(struct workspace *workspace)
{
    if (workspace->folder)
        paths_remove(workspace->folder);
    g_free(workspace->folder);
    g_strfreev(workspace->options);
    g_free(workspace->fingerprint);
    g_free(workspace);
}

char *workspace_new_name(struct workspace *workspace, const char *suffix)
{
    return g_strdup_printf("file%u%s", ++workspace->files_made, suffix);
}

char *workspace_write(struct workspace *workspace, const char *suffix, const char *text)
{
    char *name = workspace_new_name(workspace, suffix);
    g_autofree char *path = g_build_filename(workspace->folder, name, NULL);
    g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL);
    return name;
}

char *workspace_read(const struct workspace *workspace, const char *name)
{
    g_autofree char *path = g_canonicalize_filename(name, workspace->folder);
    char *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    return text;
}

struct process *workspace_process(const struct workspace *workspace, const char *program)
{
    struct process *process = process_new(program, NULL);
    process->directory = g_strdup(workspace->folder);
    g_auto(GStrv) inherited = g_listenv();
    for (GStrv name = inherited; *name; name++)
        if (strcmp(*name, "PATH") != 0 && strcmp(*name, "LD_LIBRARY_PATH") != 0)
            process_setenv(process, *name, NULL);
    process_setenv(process, "HOME", workspace->folder);
    process_setenv(process, "PWD", workspace->folder);
    process_setenv(process, "TMPDIR", workspace->folder);
    process_setenv(process, "WHY3CONFIG", "proofs/why3.conf");
    process_setenv(process, "OCAMLRUNPARAM", "s=1M,o=400"); /* less time in the collector */
    return process;
}

/* Each option is given once, to the parser or to WP: a list such as the provers' would add up. */
static struct process *framac_new(const struct workspace *workspace, bool for_wp)
{
    struct process *process = workspace_process(workspace, "frama-c");
    process_add(process, "-no-autoload-plugins", "-load-module",
                "frama-c-wp,frama-c-rtegen,frama-c-server", "-no-unicode", NULL);
    for (GStrv option = workspace->options; *option; option++)
        if (g_str_has_prefix(*option, "-w") == for_wp) /* -wp... and -warn... */
            process_add(process, *option, NULL);
    return process;
}

struct process *framac_parser(const struct workspace *workspace, const char *machine, GStrv sources,
                              const char *flags_file, const char *state)
{
    struct process *process = framac_new(workspace, false);
    if (flags_file)
        process_add_printf(process, "-cpp-extra-args=@%s", flags_file);
    process_add(process, "-machdep", machine, "-cpp-extra-args=-Ispecs,-Ialloc", "-save", state,
                NULL);
    process_add_all(process, (const char *const *)sources);
    return process;
}

struct process *framac_prover(const struct workspace *workspace, const char *state)
{
    struct process *process = framac_new(workspace, true);
    process_add(process, "-load", state, "-no-print", "-wp", "-wp-cache=none", NULL);
    /* What "safe" means does not depend on the options file. */
    process_add(process, "-wp-rte", "-warn-unsigned-overflow", "-warn-unsigned-downcast",
                "-wp-definitions-terminate", "-wp-declarations-terminate",
                "-wp-frama-c-stdlib-terminate", NULL);
    return process;
}

char *framac_ask(struct workspace *workspace, struct process *process)
{
    static const char requests[] = "[{\"id\": \"functions\", \"kind\": \"GET\", \"data\": 1000000,"
                                   "  \"request\": \"kernel.ast.fetchFunctions\"},"
                                   " {\"id\": \"clauses\", \"kind\": \"GET\", \"data\": 1000000,"
                                   "  \"request\": \"kernel.properties.fetchStatus\"}]";
    g_autofree char *name = workspace_write(workspace, ".json", requests);
    process_add(process, "-then", NULL);
    process_add_printf(process, "-server-batch=%s", name);
    return g_strdup_printf("%.*s.out.json", (int)strcspn(name, "."), name);
}

static json_t *file_of(const json_t *location)
{
    return json_sprintf("%s/%s", text_at(location, "dir"), text_at(location, "base"));
}

static json_t *function_from(const json_t *row)
{
    const json_t *location = json_object_get(row, "sloc");
    return json_pack("{s:O, s:o, s:I, s:b}", "name", json_object_get(row, "name"), "file",
                     file_of(location), "line", integer_at(location, "line"), "defined",
                     flag_at(row, "defined"));
}

static json_t *clause_from(const json_t *row)
{
    const json_t *location = json_object_get(row, "source");
    g_auto(GStrv) words = g_regex_split_simple("\\s+", text_at(row, "descr"), 0, 0);
    g_autofree char *text = g_strjoinv(" ", words);
    return json_pack("{s:s, s:O, s:O, s:O, s:s, s:o, s:I, s:b}", "function",
                     *text_at(row, "fct") ? text_at(row, "fct") : LEMMAS, "kind",
                     json_object_get(row, "kind"), "names", json_object_get(row, "names"), "status",
                     json_object_get(row, "status"), "text", text, "file", file_of(location),
                     "line", integer_at(location, "line"), "in_body",
                     *text_at(row, "kinstr") != '\0');
}

static int by_place(const void *left_item, const void *right_item)
{
    const json_t *left = *(json_t *const *)left_item, *right = *(json_t *const *)right_item;
    int order = strcmp(text_at(left, "file"), text_at(right, "file"));
    if (order == 0)
        order = (int)(integer_at(left, "line") - integer_at(right, "line"));
    return order ? order : strcmp(text_at(left, "text"), text_at(right, "text"));
}

static json_t *rows_from(json_t *reply, json_t *(*convert)(const json_t *row))
{
    json_t *rows = NULL;
    int pending = 0;
    if (json_unpack(reply, "{s:{s:o, s:i}}", "data", "updated", &rows, "pending", &pending) != 0 ||
        !json_is_array(rows) || pending != 0)
        return NULL;
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    EACH (row, rows)
        g_ptr_array_add(items, convert(row));
    g_ptr_array_sort(items, by_place);
    json_auto_t *sorted = json_array();
    for (guint i = 0; i < items->len; i++)
        json_array_append_new(sorted, items->pdata[i]);
    return json_array_size(sorted) == items->len ? json_incref(sorted) : NULL;
}

json_t *framac_answer(const struct workspace *workspace, const char *name)
{
    g_autofree char *text = workspace_read(workspace, name);
    json_auto_t *replies = text ? json_loads(text, 0, NULL) : NULL;
    return json_pack("{s:o, s:o}", "functions",
                     rows_from(json_array_get(replies, 0), function_from), "clauses",
                     rows_from(json_array_get(replies, 1), clause_from));
}

bool clause_has_name(const json_t *clause, const char *name)
{
    EACH_AT (own, clause, "names")
        if (g_strcmp0(json_string_value(own), name) == 0)
            return true;
    return false;
}

const char *clause_name(const json_t *clause)
{
    const json_t *names = json_object_get(clause, "names");
    const char *last = json_string_value(json_array_get(names, json_array_size(names) - 1));
    return last ? last : "";
}
