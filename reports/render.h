/* Turns results into the files of an output folder. */
#ifndef REPORTS_RENDER_H
#define REPORTS_RENDER_H

#include "reports/results.h"

struct report_file {
    const char *name;
    void (*render)(GString *out, const json_t *results);
    bool is_json;          /* JSON can hold control characters as they are */
    const char *signature; /* every release has written this into it */
};

/* Ends with a NULL name. */
extern const struct report_file report_files[];

/* Sets the verdict, and returns the text of each report file in that order. */
GPtrArray *render_texts(json_t *results);

/* Sets the verdict and writes every report, each whole or not at all. If one cannot be written,
 * none is left that says "passed". */
bool render_all(json_t *results, const char *folder, GError **error);

/* Removes the reports, and nothing else. */
void render_remove(const char *folder);

#endif
