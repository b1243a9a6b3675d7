/* The comment at the top of a finding's script, which says what the script broke. */
#ifndef CLI_FUZZ_HEADING_H
#define CLI_FUZZ_HEADING_H

#include "reports/results.h"

/* Both are NULL for a script that has none. */
struct heading {
    char *rule;
    char *seen;
};

char *heading_text(const json_t *finding);
struct heading heading_read(const char *script);
void heading_clear(struct heading *heading);

#endif
