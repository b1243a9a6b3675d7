/* Readers for the logs of glibc's mtrace and of valgrind --trace-malloc=yes. */
#ifndef CLI_IMPORT_LOGS_H
#define CLI_IMPORT_LOGS_H

#include "cli/import/workload.h"
#include "fuzz/script/text.h"

/* Reads either kind. Overwrites `bytes`, which needs room for one more. */
bool log_read(uint8_t *bytes, size_t length, struct workload *workload);

/* These go on from a first line that is not blank. */
bool mtrace_read(const char *line, struct hp_lines *lines, struct workload *workload);
bool valgrind_read(const char *line, struct hp_lines *lines, struct workload *workload);
/* Whether a line starts as valgrind's do, with a process number between pairs of signs. */
bool valgrind_wrote(const char *line);
/* Sets the error and returns false. */
bool valgrind_mixes_processes(struct workload *workload);

/* The next line that is neither blank nor a comment, without its leading blanks; or NULL. */
const char *log_next_line(struct hp_lines *lines, struct workload *workload);
/* Whether the line last returned has no line end, as when the program died while writing it. */
bool log_is_cut(const struct hp_lines *lines);
/* Moves past blanks and a piece of text in any case, if it is there. */
bool log_take(const char **cursor, const char *text);
bool log_at_end(const char **cursor);
bool log_take_number(const char **cursor, guint64 *number, struct workload *workload);
/* Sets the error and returns false. */
bool log_expected(const char *what, const char *cursor, struct workload *workload);

#endif
