#include "fuzz/harness/host/environment.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/harness/host/calibrate.h"
#include "fuzz/harness/host/state.h"
#include "fuzz/protocol.h"
#include "fuzz/script/text.h"

static void read_constants(struct hp_dialect *dialect, const char *list)
{
    while (list && *list && dialect->constant_count < HP_MAX_CONSTANTS &&
           !hp_scan_number(&list, &dialect->constants[dialect->constant_count])) {
        dialect->constant_count++;
        list += strspn(list, HP_LIST_SEPARATORS);
    }
}

bool hp_set_up(struct hp_error *error)
{
    const char *wrong = hp_configure(getenv(HP_ENV_OFF));
    if (wrong)
        return hp_refuse(error, 0, "%s", wrong);
    const char *hang = getenv(HP_ENV_HANG);
    hp_setup.hang_seconds = hang ? strtod(hang, NULL) : HP_DEFAULT_HANG_SECONDS;
    read_constants(&hp_setup.dialect, getenv(HP_ENV_CONSTANTS));
    hp_state_remember();
    if (!hp_setup.exact)
        hp_calibrate();
    return true;
}
