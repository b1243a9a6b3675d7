/* Lets each task pass for a thread, with a name and variables of its own: see fuzz/link/points.txt. */
#include <pthread.h>
#include <string.h>

#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/tasks.h"

/* What the compiler makes of a thread-local variable, with -femulated-tls. */
struct emulated_variable {
    size_t bytes, alignment;
    void *unused;
    const void *first_value; /* NULL for zero */
};

static struct {
    struct task_variable {
        uintptr_t key;
        unsigned task;
        unsigned heap; /* for which it was last set to its first value */
        uint8_t *memory;
    } * all;
    size_t count;
} task_variables;

static void *task_variable(uintptr_t key, const struct emulated_variable *kind)
{
    struct task_variable *variable = NULL;
    for (size_t at = 0; at < task_variables.count; at++)
        if (task_variables.all[at].key == key && task_variables.all[at].task == hp_overlap.task)
            variable = &task_variables.all[at];
    if (!variable) {
        task_variables.all =
            hp_reallocate(task_variables.all, task_variables.count + 1, sizeof *variable);
        variable = &task_variables.all[task_variables.count++];
        uint8_t *memory = hp_reallocate(NULL, kind->bytes + kind->alignment, 1);
        *variable = (struct task_variable){key, hp_overlap.task, hp_now.heaps_opened - 1,
                                           memory + -(uintptr_t)memory % kind->alignment};
    }
    if (variable->heap != hp_now.heaps_opened && kind->first_value)
        memcpy(variable->memory, kind->first_value, kind->bytes);
    else if (variable->heap != hp_now.heaps_opened)
        memset(variable->memory, 0, kind->bytes);
    variable->heap = hp_now.heaps_opened;
    return variable->memory;
}

void *hp_point_emutls_get_address(const struct emulated_variable *variable)
{
    return task_variable((uintptr_t)variable, variable);
}

static void **specific_value(pthread_key_t key)
{
    return task_variable(key,
                         &(struct emulated_variable){sizeof(void *), sizeof(void *), NULL, NULL});
}

/* Each input may make its keys anew, and the system has only so many. No thread ever ends. */
__attribute__((weak)) int hp_point_pthread_key_create(pthread_key_t *key)
{
    static pthread_key_t for_ever, for_this_heap;
    static unsigned heap;
    for_this_heap = heap == hp_now.heaps_opened ? for_this_heap : for_ever;
    heap = hp_now.heaps_opened;
    *key = for_this_heap++;
    for_ever = heap ? for_ever : for_this_heap;
    return 0;
}

__attribute__((weak)) int hp_point_pthread_key_delete(void)
{
    return 0;
}

__attribute__((weak)) void *hp_point_pthread_getspecific(pthread_key_t key)
{
    return *specific_value(key);
}

__attribute__((weak)) int hp_point_pthread_setspecific(pthread_key_t key, void *value)
{
    *specific_value(key) = value;
    return 0;
}

__attribute__((weak)) pthread_t hp_point_pthread_self(void)
{
    return (pthread_t)(hp_overlap.task + 1) << 12;
}

/* glibc's C11 threads are its pthreads. */
#define C11_NAME(name, function)                                                                   \
    extern __typeof__(hp_point_##function) hp_point_##name                                         \
        __attribute__((weak, alias("hp_point_" #function)))
C11_NAME(tss_create, pthread_key_create);
C11_NAME(tss_delete, pthread_key_delete);
C11_NAME(tss_get, pthread_getspecific);
C11_NAME(tss_set, pthread_setspecific);
C11_NAME(thrd_current, pthread_self);

/* std::call_once passes its function to libstdc++ in these two variables. */
__attribute__((weak)) const struct emulated_variable hp_once_callable __asm__(
    "__emutls_v._ZSt15__once_callable") = {sizeof(void *), sizeof(void *), NULL, NULL},
   hp_once_call
   __asm__("__emutls_v._ZSt11__once_call") = {sizeof(void *), sizeof(void *), NULL, NULL};

void hp_point_once_proxy(void)
{
    (*(void (**)(void))hp_point_emutls_get_address(&hp_once_call))();
}
