/* Turns results into the files of an output folder. */
#ifndef REPORTS_RENDER_H
#define REPORTS_RENDER_H

#include "reports/results.h"

/* Sets the verdict and writes every report, each whole or not at all. If one cannot be written,
 * none is left that says "passed". */
bool render_all(json_t *results, const char *folder, GError **error);

/* Removes the reports, and nothing else. */
void render_remove(const char *folder);

#endif
