/* Writes out the calls that no step shows: the requests with which `largest` is looked for, and
 * those of the winding down. */
#ifndef HP_SPELL_H
#define HP_SPELL_H

#include "fuzz/harness/core/rules.h"
#include "fuzz/script/program.h"

bool hp_looks_for_largest(const struct hp_program *program);

/* Runs the program, and makes `plain` the same steps with a number for each `largest`. With
 * `requests`, those that found the number are steps too. False if there are too many. */
bool hp_spell_out(const struct hp_program *program, bool requests, struct hp_program *plain);
/* Whether the program breaks this rule only thanks to those requests. */
bool hp_requests_matter(const struct hp_program *program, enum hp_rule rule);

#endif
