/* Reads stored results, which may come from anywhere. */
#ifndef REPORTS_READ_H
#define REPORTS_READ_H

#include "reports/results.h"

/* The results in `text`, or NULL with the cause in *problem (free it with g_free). */
json_t *results_parse(const char *text, size_t length, char **problem);

/* The same from FOLDER/results.json. The problem names the file. */
json_t *results_read(const char *folder, char **problem);

#endif
