#include "fuzz/harness/host/embed.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/harness/host/environment.h"
#include "fuzz/harness/host/run.h"
#include "fuzz/script/script.h"

int hp_run_script(const char *script)
{
    static struct hp_program program;
    struct hp_error error;
    size_t length = strlen(script);
    uint8_t *text = memcpy(hp_reallocate(NULL, length + 1, 1), script, length + 1);
    bool ready = hp_set_up(&error) && hp_parse(&hp_setup.dialect, text, length, &program, &error) &&
                 hp_dialect_accepts(&hp_setup.dialect, &program, &error);
    free(text);
    if (!ready) {
        fprintf(stderr, "line %u: %s\n", (unsigned)error.line, error.cause);
        return HP_GAVE_UP;
    }
    const struct hp_finding *finding = hp_run(&program);
    if (finding)
        fprintf(stderr, "heapproof: %s\n", hp_finding_text(finding));
    return finding != NULL;
}
