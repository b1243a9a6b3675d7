/* The sections of index.html. The page has no script and loads nothing. */
#ifndef REPORTS_HTML_HTML_H
#define REPORTS_HTML_HTML_H

#include "reports/formats.h"

extern const char *const html_style[]; /* ends with NULL */

void html_problems(GString *out, const json_t *results);
void html_proofs(GString *out, const json_t *results);
void html_trusted(GString *out, const json_t *results);
void html_campaigns(GString *out, const json_t *results);
void html_findings(GString *out, const json_t *results);

/* A coloured label for a status such as "passed" or "not checked". */
void html_badge(GString *out, const char *status);

/* A command to copy, from an array of words; nothing if there are none. */
void html_command(GString *out, const json_t *words);

/* The array's strings with commas between. */
void html_words(GString *out, const json_t *words);

#endif
