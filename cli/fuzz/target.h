/* An allocator to fuzz: what the user named, and what its adapter says once it is built. */
#ifndef CLI_FUZZ_TARGET_H
#define CLI_FUZZ_TARGET_H

#include "cli/process.h"
#include "cli/run.h"
#include "fuzz/script/dialect.h"

enum flavour {
    FLAVOUR_RUNNER,
    FLAVOUR_LIBFUZZER,
    FLAVOUR_AFL,
    FLAVOUR_COVERAGE,
    FLAVOUR_COUNT
};

/* The options that every command on a target has. */
struct target_options {
    int bits;
    GStrv off;
    double hang;
};

struct target {
    struct run *run;
    GStrv operands; /* a built-in's name, or source files, as typed */
    GStrv flags;    /* what followed "--" */
    bool built_in;
    bool has_cxx; /* some source is C++ */
    int bits;
    bool emulated;         /* runs under qemu */
    double hang;           /* 0 for the default */
    double shrink_seconds; /* 0 for as long as it usefully can */
    char *off;             /* from the command line, separated by commas */
    char *work;            /* a folder for this target's scratch files; absolute */
    bool may_hurry;        /* through a long script */
    bool allows_misaligned_access;
    bool has_points; /* is built so that its calls can be interrupted */
    bool built[FLAVOUR_COUNT];
    char *constants;
    json_t *known; /* the ids of the findings that its programs go on past, in their order */

    /* Static variables at the least alignment that their types allow. Neither is ever NULL. */
    json_t *misplaced; /* their names */
    json_t *moves;     /* for misplace.c */

    /* From the linker. */
    char *adapter_source;   /* canonical; NULL if it is no source of ours to compile */
    json_t *uninstrumented; /* objects and libraries that came ready-made */
    json_t *unsanitized;    /* sources that the user's flags left without AddressSanitizer */
    json_t *own_symbols;    /* such as `main` and `malloc`, if the allocator defines them */

    /* From the adapter. */
    char *name;
    char *file_name; /* the name, made safe as part of a path */
    char *memory;
    guint64 alignment;
    bool balances_locks;
    char *all_off;  /* with the adapter's own */
    char *measured; /* see fuzz/harness/host/calibrate.h */
    guint64 static_reach, static_capacity;
    json_t *checks;
    json_t *unchecked; /* rules that need a call or a promise that the adapter lacks */
    struct hp_dialect dialect;
};

#define TARGET_OPTION_ENTRIES(options)                                                             \
    {"bits", 0, 0, G_OPTION_ARG_INT, &(options).bits, "Build for 32 or 64 bits", "N"},             \
        {"off",                                                                                    \
         0,                                                                                        \
         0,                                                                                        \
         G_OPTION_ARG_FILENAME_ARRAY,                                                              \
         &(options).off,                                                                           \
         "Switch off rules, classes of input or operations",                                       \
         "NAME,..."},                                                                              \
    {                                                                                              \
        "hang", 0, 0, G_OPTION_ARG_DOUBLE, &(options).hang,                                        \
            "Processor time after which a call counts as a hang (default 1)", "SECONDS"            \
    }

void target_forget_description(struct target *target);
void target_free(struct target *target);

/* In the target's scratch folder. */
const char *target_program_name(enum flavour flavour);
char *target_path(const struct target *target, const char *name);
/* A folder under the scratch folder, made empty. */
char *target_empty_folder(const struct target *target, const char *name);
/* A lasting folder for this target under the output folder; absolute. */
char *target_out_folder(const struct target *target, const char *kind);

/* A source file as reports name it: from the root for a built-in, else from the current folder. */
char *target_source_name(const struct target *target, const char *path);

bool target_is_off(const struct target *target, const char *name);
bool target_is_scheduled(const struct target *target);
bool target_checks(const struct target *target, const char *rule);

/* A process that runs one of the built programs. */
struct process *target_process(const struct target *target, enum flavour flavour);
/* Gives a process the target's settings, and none that the user's environment has for the tools. */
void target_set_environment(const struct target *target, struct process *process);

typedef struct target Target;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Target, target_free)

#endif
