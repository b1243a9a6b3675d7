/* One run of a board, from its `start` record on, as a campaign and its findings. */
#ifndef CLI_BOARD_SESSION_H
#define CLI_BOARD_SESSION_H

#include "cli/run.h"

/* What stands for a script's name while the board makes its own first request. */
#define SESSION_PROBE "the request that comes before all scripts"

enum start_field {
    START_FORMAT = 1,
    START_VERSION,
    START_BITS,
    START_PARTIAL,
    START_BUILT_IN,
    START_RAM,
    START_FLASH,
    START_OFF,
    START_FIELDS
};

struct session {
    struct run *run;
    const char *log; /* its path */
    json_t *results; /* that take the campaign and the findings */
    GStrv start;     /* that record */

    json_t *campaign;
    json_t *scripts; /* of the campaign; each is "not run" until the log says otherwise */
    size_t begun;    /* how many of them */
    bool is_in_script;
    json_t *steps;    /* that have been logged since the latest init */
    json_t *settings; /* that init has had, until they come up among the steps */
    const char *expected, *seen;
    bool has_trouble;
};

/* The fields of every record must outlast the session. False if this release cannot read it. */
bool session_start(struct session *session, GStrv start);
/* False if that has ended the session. */
bool session_take(struct session *session, GStrv record);
/* Ends one that did not get to its `end`. */
void session_break_off(struct session *session, const char *how);
/* The entry of the script that is running, or NULL. */
json_t *session_script(const struct session *session);

#endif
