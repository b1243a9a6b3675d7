/* What a build is to run, shared by the files that plan it. */
#ifndef CLI_FUZZ_PLAN_H
#define CLI_FUZZ_PLAN_H

#include "cli/fuzz/target.h"

#define SANITIZERS "-fsanitize=address,undefined"

struct recipe {
    const char *compiler;
    const char *cxx_linker;
    const char *entry;
    const char *compile[4];
    const char *link[3];
};

extern const struct recipe recipes[FLAVOUR_COUNT];

enum stage {
    FRONT_ENDS,
    POINTS,
    COMPILES,
    RENAMES_OF_POINTS,
    RENAMES,
    LINKS,
    STAGE_COUNT
};

struct build {
    struct target *target;
    GPtrArray *sources; /* of the allocator */
    GPtrArray *stages[STAGE_COUNT];
    GPtrArray *assembly;    /* files to read constants from */
    GPtrArray *unoptimised; /* files of the front ends: for each flavour, one for each source */
    guint done;
};

static inline const char *bits_flag(const struct build *build)
{
    return build->target->bits == 32 ? "-m32" : "-Qunused-arguments";
}

static inline bool has_points(const struct build *build, enum flavour flavour)
{
    return build->target->has_points && flavour != FLAVOUR_COVERAGE;
}

#endif
