/* The subcommands. Each gets its own name as argv[0] and returns the exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

enum exit_status {
    STATUS_PASSED = 0,  /* everything asked for ran and held */
    STATUS_FAILED = 1,  /* a finding or an unproved goal */
    STATUS_TROUBLE = 2, /* wrong usage, a missing tool, a build error or an unfinished run */
};

int command_verify(int argc, char **argv);
int command_prove(int argc, char **argv);
int command_fuzz(int argc, char **argv);
int command_replay(int argc, char **argv);
int command_init(int argc, char **argv);
int command_copy(int argc, char **argv);
int command_import(int argc, char **argv);
int command_export(int argc, char **argv);
int command_corpus(int argc, char **argv);
int command_report(int argc, char **argv);

#endif
