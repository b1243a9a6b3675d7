/* A keeper stands between this program and one child. It adopts whatever the child leaves behind,
 * even in another session, and kills it all when the child ends, on SIGTERM, or when this program
 * dies. SIGINT is passed on to the child's process group. */
#ifndef CLI_KEEPER_H
#define CLI_KEEPER_H

#include <sys/types.h>

struct keeper_job {
    char **argv, **environment;
    const char *directory; /* or NULL */
    int output, errors;    /* descriptors, or -1 to discard */
    int outcome;           /* takes the child's wait status, as an int, once nothing is left */
};

/* Returns the keeper's process id, or -1 with errno set. */
pid_t keeper_start(const struct keeper_job *job);

#endif
