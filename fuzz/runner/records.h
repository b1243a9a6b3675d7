/* The runner's reply. */
#ifndef HP_RECORDS_H
#define HP_RECORDS_H

#include "fuzz/harness/core/finding.h"
#include "fuzz/harness/core/search.h"

void hp_records_open(const char *path);
/* Ends the reply, and returns the runner's exit status. */
int hp_records_close(void);

void hp_record(const char *kind, ...) __attribute__((sentinel));
/* Returns false. */
bool hp_record_error(const char *file, const struct hp_error *error);
/* "new", "off", "known" to the user, or "seen" earlier in this run. */
const char *hp_standing_of(const struct hp_finding *finding);
void hp_record_finding(const struct hp_finding *finding);
/* The known findings that the latest input went on past. */
void hp_record_passed(void);
/* A witness, for the requests with which `largest` is looked for. */
void hp_record_request(enum hp_search_event event, size_t at, size_t bytes);
/* The step that has just ended or failed, and the live blocks. */
void hp_record_moment(const char *outcome);
/* The stack of the call that the next moment shows as interrupted. */
void hp_record_interruption(void);
/* The line of the script that a step came from, or 0. */
uint32_t hp_line_of(const struct hp_program *program, size_t step);

#endif
