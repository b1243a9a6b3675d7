/* The comment at the top of a finding's script, which says what the script broke. */
#ifndef CLI_FUZZ_HEADING_H
#define CLI_FUZZ_HEADING_H

#include "reports/results.h"

/* All are NULL for a script that has none. */
struct heading {
    char *rule;
    char *seen;
    char *site, *function; /* of undefined behaviour, if it says */
};

char *heading_text(const json_t *finding);
struct heading heading_read(const char *script);
void heading_clear(struct heading *heading);

#endif
