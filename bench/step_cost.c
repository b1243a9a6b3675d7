/* Nanoseconds for each step, in one of four ways:
 *
 *   step_cost mutated       inputs as a campaign makes them, through the step loop
 *   step_cost checked LIVE  allocations and releases around that many live blocks, through the step loop
 *   step_cost interrupted LIVE  the same, with each request to be interrupted by the next release
 *   step_cost alone LIVE    the same with only the allocator and its walker */
#include <heapproof.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/clock.h"
#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/host/environment.h"
#include "fuzz/harness/host/run.h"
#include "fuzz/script/random.h"
#include "fuzz/search/mutate.h"

#define MUTATED_INPUTS 1500
#define MUTATIONS_IN_LINE 10
#define BLOCK_STEPS 2000000

__attribute__((weak)) extern const struct hp_adapter bare_adapter;

static struct hp_program program;

static void run_checked(void)
{
    const struct hp_finding *finding = hp_run(&program);
    if (finding) {
        fprintf(stderr, "heapproof: %s\n", hp_finding_text(finding));
        exit(1);
    }
}

static void run_alone(void)
{
    void *arena = malloc(program.arena.bytes);
    void **blocks = calloc(program.name_count, sizeof *blocks);
    void *heap = bare_adapter.init(arena, program.arena.bytes);
    for (size_t at = 0; at < program.count; at++) {
        const struct hp_step *step = &program.steps[at];
        if (step->code == HP_ALLOC)
            blocks[step->result] = bare_adapter.allocate(heap, (size_t)step->value[0]);
        else if (blocks[step->value[0]])
            bare_adapter.release(heap, blocks[step->value[0]]);
        if (bare_adapter.check(heap))
            exit(1);
        hp_counters->steps++;
    }
    free(blocks);
    free(arena);
}

static void plan_steady_state(uint32_t live)
{
    uint64_t random = 1;
    program = (struct hp_program){.arena = {.bytes = 1024 + 640 * live}, .name_count = live};
    for (uint32_t at = 0; at < live + BLOCK_STEPS / live / 2; at++) {
        uint32_t name = at < live ? at : hp_random_below(&random, live);
        uint64_t bytes = 8 + hp_random_below(&random, 505);
        if (at >= live)
            hp_program_append(&program, (struct hp_step){.code = HP_FREE, .value = {name}});
        hp_program_append(&program,
                          (struct hp_step){.code = HP_ALLOC, .value = {bytes}, .result = name});
    }
}

static void interrupt_requests(uint32_t live)
{
    struct hp_program plain = program;
    uint64_t random = 1;
    program = (struct hp_program){.arena = plain.arena, .name_count = live};
    for (size_t at = 0; at < plain.count; at++) {
        const struct hp_step *step = &plain.steps[at];
        struct hp_step interruption = {.code = hp_random_below(&random, 2) ? HP_INTERRUPT
                                                                           : HP_INTERRUPT_LOCKED,
                                       .value = {hp_random_below(&random, 4), 1}};
        if (at >= live && step->code == HP_ALLOC)
            hp_program_append(&program, interruption);
        hp_program_append(&program, *step);
    }
    hp_program_free(&plain);
}

static void run_mutated(void)
{
    for (uint64_t seed = 0; seed < MUTATED_INPUTS; seed++) {
        if (seed % MUTATIONS_IN_LINE == 0) {
            hp_program_clear(&program);
            program.arena.bytes = 4096;
        }
        hp_mutate(&hp_setup.dialect, &program, NULL, seed);
        run_checked();
    }
}

int main(int argc, char **argv)
{
    struct hp_error error;
    if (argc < 2 || !hp_set_up(&error))
        return 2;
    if (argc > 2)
        plan_steady_state((uint32_t)strtoul(argv[2], NULL, 10));
    if (strcmp(argv[1], "interrupted") == 0)
        interrupt_requests(program.name_count);
    double start = processor_seconds();
    (argc == 2 ? run_mutated : strcmp(argv[1], "alone") == 0 ? run_alone : run_checked)();
    printf("%.0f\n", (processor_seconds() - start) / (double)hp_counters->steps * 1e9);
    return 0;
}
