/* Makes a failing program as short and plain as it can be while it still fails. */
#ifndef HP_SHRINK_H
#define HP_SHRINK_H

#include "fuzz/script/dialect.h"

enum hp_trial {
    HP_STILL_FAILS,
    HP_NO_LONGER_FAILS,
    HP_OUT_OF_TIME /* ends the shrinking with the best so far */
};

typedef enum hp_trial hp_try_function(const struct hp_program *candidate, void *context);

void hp_shrink(const struct hp_dialect *dialect, struct hp_program *program, hp_try_function *try,
               void *context);

#endif
