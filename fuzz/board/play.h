/* Takes a script's steps, and judges it as the runner would. */
#ifndef HP_BOARD_PLAY_H
#define HP_BOARD_PLAY_H

#include "fuzz/board/board.h"

/* Logs it from `begin` to `result`, and returns its status. */
const char *hp_play(const struct hp_exported_script *script);

/* Each is logged first, so that a log which stops says where. */
bool hp_begin_logged_input(const struct hp_program *program);
void hp_take_logged_step(const struct hp_step *step);

#endif
