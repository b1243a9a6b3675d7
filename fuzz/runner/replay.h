/* The runner's modes that take a script as it stands, and give a verdict on it. */
#ifndef HP_REPLAY_H
#define HP_REPLAY_H

#include <stdbool.h>

/* Each returns true, so that the rest of a folder is visited. */
bool hp_judge_file(const char *file); /* quickly and quietly */
bool hp_run_file(const char *file);   /* with all that is known of its finding */
bool hp_trace_file(const char *file); /* and with every step */

#endif
