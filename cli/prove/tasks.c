#include "cli/prove/tasks.h"

#include <string.h>

#include "cli/paths.h"
#include "cli/progress.h"
#include "cli/prove/outline.h"
#include "cli/prove/wp_log.h"

/* Raise this when the stored outcome, or the way Frama-C is started, changes. */
#define CACHE_FORMAT "1"

enum {
    TASK_SECONDS = 2 * 60 * 60
};

static void free_task(void *data)
{
    struct task *task = data;
    json_decref(task->outcome);
    process_free(task->process);
    g_free(task->key);
    g_free(task->function);
    g_free(task->answer);
    g_free(task);
}

GHashTable *tasks_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_task);
}

static void select_smoke_tests(GStrvBuilder *words, const struct prover *prover,
                               const struct proof *proof)
{
    /* Smoke tests have no kind of their own to select, so every other kind is left out. */
    g_strv_builder_add_many(words, "-wp-smoke-tests", "-wp-smoke-timeout=1",
                            "-wp-prop=-@requires,-@ensures,-@assigns,-@assert,-@check,-@invariant,"
                            "-@variant,-@terminates,-@complete_behaviors,-@disjoint_behaviors",
                            NULL);
    /* Code that guards against a wide size_t is rightly dead where size_t is narrow. */
    if (strcmp(proof->machine, DEFAULT_MACHINE) != 0 || !settings_want_smoke(prover->settings))
        g_strv_builder_add_many(words, "-wp-no-smoke-dead-code", "-wp-no-smoke-dead-call", NULL);
}

/* The options that tell WP which goals are this task's, and how to state them. */
static GStrv selection(const struct prover *prover, const struct proof *proof, const char *function,
                       bool smoke)
{
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    const char *goal = prover->settings->goal;
    if (strcmp(function, LEMMAS) == 0)
        g_strv_builder_add_many(words, "-wp-prop", goal ? goal : "@lemma", NULL);
    else
        g_strv_builder_add_many(words, "-wp-fct", function, NULL);
    if (smoke)
        select_smoke_tests(words, prover, proof);
    else if (goal)
        g_strv_builder_add_many(words, "-wp-prop", goal, NULL);
    /* Or WP would take it that no pointer leads to them. */
    g_autofree char *variables =
        proof->subject->own ? outline_variables(proof->outline, function) : NULL;
    if (variables && *variables)
        g_strv_builder_add_many(words, "-wp-alias-vars", variables, NULL);
    EACH (line, prover->trust) {
        g_autofree char *skip = g_strconcat("-wp-prop=-", text_at(line, "clause"), NULL);
        if (text_is(line, "function", function))
            g_strv_builder_add(words, skip);
    }
    return g_strv_builder_end(words);
}

static char *cache_path(const struct task *task)
{
    return g_strdup_printf("%s/proofs/%s.json", paths_cache(), task->key);
}

static bool all_held(const json_t *outcome)
{
    const json_t *log = json_object_get(outcome, "log");
    EACH_AT (goal, log, "goals")
        if (!text_is(goal, "status", "proved"))
            return false;
    EACH_AT (test, log, "smoke")
        if (!flag_at(test, "passed"))
            return false;
    return flag_at(log, "complete") && json_is_array(json_object_get(outcome, "clauses"));
}

static void load(struct task *task)
{
    g_autofree char *path = cache_path(task);
    json_auto_t *stored = json_load_file(path, 0, NULL);
    task->cached = all_held(stored) && text_is(stored, "key", task->key);
    if (task->cached)
        task->outcome = json_incref(stored);
}

/* A cache that cannot be written only costs time. */
static void store(const struct task *task)
{
    g_autofree char *path = cache_path(task);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *text = json_dumps(task->outcome, JSON_COMPACT);
    g_mkdir_with_parents(folder, 0777);
    g_file_set_contents(path, text, -1, NULL);
}

struct task *tasks_get(const struct prover *prover, GHashTable *tasks, const struct proof *proof,
                       const char *function, bool smoke)
{
    g_auto(GStrv) selected = selection(prover, proof, function, smoke);
    g_autofree char *options = g_strjoinv(" ", selected);
    g_autofree char *inputs = outline_inputs(proof->outline, function);
    g_autofree char *everything = g_strjoin("\n", CACHE_FORMAT, prover->workspace->fingerprint,
                                            proof->machine, options, inputs, NULL);
    g_autofree char *key = g_compute_checksum_for_string(G_CHECKSUM_SHA256, everything, -1);
    struct task *task = g_hash_table_lookup(tasks, key);
    if (task)
        return task;

    task = g_new0(struct task, 1);
    task->key = g_steal_pointer(&key);
    task->function = g_strdup(function);
    task->weight = strlen(inputs);
    g_hash_table_insert(tasks, task->key, task);
    if (!prover->settings->no_cache)
        load(task);
    if (!task->cached) {
        task->process = framac_prover(prover->workspace, proof->parsed);
        process_add_all(task->process, (const char *const *)selected);
        task->process->limit = TASK_SECONDS;
        task->process->data = task;
    }
    return task;
}

static void finish(const struct prover *prover, struct task *task)
{
    const struct process *process = task->process;
    json_auto_t *log = wp_log_parse(process->output->str);
    json_auto_t *answer = framac_answer(prover->workspace, task->answer);
    g_autofree char *trouble = process->status != 0 ? process_outcome(process) : NULL;
    if (!trouble && !(answer && flag_at(log, "complete")))
        trouble = g_strdup("gave output that cannot be parsed");
    EACH_AT (goal, log, "goals")
        if (!trouble && text_is(goal, "status", "error"))
            trouble = g_strdup("could not run a prover");
    if (trouble) {
        run_error(prover->run, "frama-c %s for %s:\n%s", trouble, task->function,
                  process->output->str);
        return;
    }
    json_t *clauses = json_array();
    EACH_AT (clause, answer, "clauses")
        if (text_is(clause, "function", task->function))
            json_array_append(clauses, clause);
    task->outcome = json_pack("{s:s, s:O, s:o, s:f}", "key", task->key, "log", log, "clauses",
                              clauses, "seconds", process->seconds);
    if (all_held(task->outcome))
        store(task);
}

struct batch {
    const struct prover *prover;
    GPtrArray *pool;
    unsigned done, failed;
    double start;
};

static bool watch(struct process *ended, void *data)
{
    struct batch *batch = data;
    if (ended && !ended->stopped && !process_interrupted()) {
        struct task *task = ended->data;
        finish(batch->prover, task);
        batch->done++;
        batch->failed += !all_held(task->outcome);
        if (!task->outcome) /* a broken tool would say the same of every function */
            return false;
    }
    g_autoptr(GString) running = g_string_new(NULL);
    for (guint i = 0; i < batch->pool->len; i++) {
        const struct process *process = batch->pool->pdata[i];
        if (process->started && !process->ended)
            g_string_append_printf(running, " %s", ((struct task *)process->data)->function);
    }
    progress("prove: %.0f s, %u of %u done, %u failed; now:%s", clock_seconds() - batch->start,
             batch->done, batch->pool->len, batch->failed, running->str);
    return true;
}

static int heaviest_first(const void *left_item, const void *right_item)
{
    const struct task *left = (*(struct process *const *)left_item)->data;
    const struct task *right = (*(struct process *const *)right_item)->data;
    return (left->weight < right->weight) - (left->weight > right->weight);
}

void tasks_run(const struct prover *prover, GHashTable *tasks)
{
    g_autoptr(GPtrArray) pool = g_ptr_array_new();
    g_autoptr(GList) all = g_hash_table_get_values(tasks);
    for (const GList *item = all; item; item = item->next) {
        const struct task *task = item->data;
        if (task->process)
            g_ptr_array_add(pool, task->process);
    }
    g_ptr_array_sort(pool, heaviest_first);
    /* WP sleeps between looks at its provers, so it takes two of each to fill a core. */
    unsigned at_once = prover->jobs == 1 ? 1 : 2 * prover->jobs;
    for (guint i = 0; i < pool->len; i++) {
        struct process *process = pool->pdata[i];
        struct task *task = process->data;
        unsigned provers = prover->jobs == 1 ? 1 : MAX(2, prover->jobs / pool->len);
        process_add_printf(process, "-wp-par=%u", provers);
        if (prover->settings->timeout)
            process_add_printf(process, "-wp-timeout=%d", prover->settings->timeout);
        task->answer = framac_ask(prover->workspace, process);
    }
    struct batch batch = {.prover = prover, .pool = pool, .start = clock_seconds()};
    process_run_pool(pool, at_once, watch, &batch);
}
