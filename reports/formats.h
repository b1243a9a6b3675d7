/* The renderers. All but SARIF are given results whose strings have been through text_printable. */
#ifndef REPORTS_FORMATS_H
#define REPORTS_FORMATS_H

#include "reports/results.h"
#include "reports/text.h"

void render_html(GString *out, const json_t *results);
void render_junit(GString *out, const json_t *results);
void render_sarif(GString *out, const json_t *results);
void render_summary(GString *out, const json_t *results);
void render_json(GString *out, const json_t *value);

#endif
