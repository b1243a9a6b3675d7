#include "fuzz/harness/counters.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/protocol.h"

static struct hp_counters unshared;
struct hp_counters *hp_counters = &unshared;

void hp_counters_share(void)
{
    const char *path = getenv(HP_ENV_COUNTERS);
    if (!path)
        return;
    int file = open(path, O_RDWR | O_CLOEXEC);
    hp_counters = mmap(NULL, sizeof *hp_counters, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (hp_counters == MAP_FAILED)
        hp_give_up(path);
    close(file);
}
