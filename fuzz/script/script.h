/* The text form of an input. docs/formats.md describes it. */
#ifndef HP_SCRIPT_H
#define HP_SCRIPT_H

#include <stdio.h>

#include "fuzz/script/dialect.h"

#define HP_STEP_TEXT 320

/* Parses a script in any encoding. Overwrites `bytes`, which needs room for one more. */
bool hp_parse(const struct hp_dialect *dialect, uint8_t *bytes, size_t length,
              struct hp_program *program, struct hp_error *error);
/* Reads a file that holds a script or an engine input. */
bool hp_load(const struct hp_dialect *dialect, const char *path, struct hp_program *program,
             struct hp_error *error);

const char *hp_arena_text(const struct hp_arena_plan *arena, char text[HP_STEP_TEXT]);
const char *hp_step_text(const struct hp_dialect *dialect, const struct hp_program *program,
                         const struct hp_step *step, char text[HP_STEP_TEXT]);
/* The whole script, to be freed. */
char *hp_script_text(const struct hp_dialect *dialect, const struct hp_program *program);
void hp_print(const struct hp_dialect *dialect, const struct hp_program *program, FILE *file);

#endif
