/* The report files of an output folder, and what may be done to those that are there already. */
#ifndef CLI_FOLDER_H
#define CLI_FOLDER_H

#include <stdbool.h>

/* A file with a report's name that heapproof did not write, or NULL. */
const char *folder_foreign_file(const char *folder);
/* Whether it holds the results of something other than replays, which took longer to get. */
bool folder_holds_more_than_replays(const char *folder);

/* Moves the reports out of sight. Returns whether there were any. */
bool folder_set_reports_aside(const char *folder);
/* Brings those reports back, or else deletes them. */
void folder_settle_reports(const char *folder, bool bring_back);

#endif
