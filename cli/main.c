/* The heapproof command: finds the subcommand and hands over to it. */
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/process.h"
#include "cli/progress.h"
#include "reports/results.h"

static const struct command {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} commands[] = {
    {"verify", command_verify, "prove, fuzz and report on built-in allocators, or your own"},
    {"prove", command_prove, "prove built-in allocators, or your own files, with Frama-C"},
    {"fuzz", command_fuzz, "fuzz a built-in allocator, or your own"},
    {"replay", command_replay, "run a script on an allocator"},
    {"init", command_init, "write an adapter for your own allocator"},
    {"copy", command_copy, "write a built-in allocator as two files"},
    {"import", command_import, "turn a program's allocation log into a script"},
    {"export", command_export, "write scripts as one C file that runs them on a board"},
    {"corpus", command_corpus, "merge and minimise fuzzing inputs"},
    {"report", command_report, "merge results, or read a board's log, and render them"},
};

static void print_usage(FILE *to)
{
    fputs("Usage: heapproof COMMAND [OPTION...]\n\n"
          "Proves and fuzzes memory allocators.\n\nCommands:\n",
          to);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        fprintf(to, "  %-8s %s\n", commands[i].name, commands[i].summary);
    fputs("\n'heapproof COMMAND --help' lists a command's options.\n\nExit status:\n"
          "  0  everything asked for ran and held\n"
          "  1  a finding or an unproved goal\n"
          "  2  wrong usage, a missing tool, a build error or a run that did not finish\n",
          to);
}

int main(int argc, char **argv)
{
    setlocale(LC_CTYPE, ""); /* characters only: numbers keep their decimal point */
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_TROUBLE;
    }
    const char *name = argv[1];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        print_usage(stdout);
        return STATUS_PASSED;
    }
    if (strcmp(name, "--version") == 0) {
        puts("heapproof " HEAPPROOF_VERSION);
        return STATUS_PASSED;
    }
    process_catch_interrupts();
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        if (strcmp(name, commands[i].name) == 0)
            return commands[i].run(argc - 1, argv + 1);
    complain("unknown command '%s'; 'heapproof --help' lists the commands", name);
    return STATUS_TROUBLE;
}
