#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/harness/core/counters.h"
#include "fuzz/protocol.h"

struct hp_counters *hp_shared_counters(struct hp_counters *otherwise)
{
    const char *path = getenv(HP_ENV_COUNTERS);
    if (!path)
        return otherwise;
    int file = open(path, O_RDWR | O_CLOEXEC);
    struct hp_counters *counters =
        mmap(NULL, sizeof *counters, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (counters == MAP_FAILED)
        hp_give_up(path);
    close(file);
    return counters;
}
