#include "cli/fuzz/mistakes.h"

#include "cli/fuzz/demangle.h"

#define UNDEFINED                                                                                  \
    "(undefined reference to `|implicit declaration of function '|undeclared "                     \
    "(function|identifier) ')"

/* The first that fits is taken. */
static const struct {
    const char *pattern; /* in the tool's words */
    bool is_misuse;      /* the command line is wrong, and not the code or the machine */
    int bits;            /* that it applies to; 0 for both */
    const char *advice;
} mistakes[] = {
    {"undefined reference to `hp_adapter'", true, 0,
     "None of the sources defines `const struct hp_adapter hp_adapter`. Name the adapter's file "
     "too; 'heapproof init' writes one to start from."},
    {"multiple definition of `hp_adapter'", true, 0,
     "More than one of the sources defines hp_adapter. Name only one of them."},
    {"bits/|cannot find", false, 32, "32-bit builds need Debian's g++-multilib."},
    {"libclang_rt[^\n]*(No such|not found)|cannot find [^\n]*libclang_rt", false, 0,
     "The build needs Debian's libclang-rt-dev, or libclang-rt-N-dev for clang-N."},
    {"(unknown|unsupported) (argument|option|target CPU)|no such file or directory: |"
     "cannot find -l|unrecognized option",
     true, 0,
     "A word after `--` is wrong here. The sources are built for this machine, so leave out flags "
     "for another processor, such as -mcpu and -mthumb."},
    {"invalid instruction|unknown register name|invalid (in|out)put constraint|"
     "invalid operand for instruction|unknown token in expression|<inline asm>|"
     "unknown use of instruction mnemonic|unknown builtin '__builtin_(arm|riscv)",
     false, 0,
     "This is assembly for another processor, which cannot run here. Put it under an #if and give "
     "the macro after `--`. In the place of code that masks interrupts or takes a lock, call "
     "hp_report_lock and hp_report_unlock, or nothing."},
    {UNDEFINED "(__(dis|en)able_(irq|interrupt)|__[gs]et_[A-Z]|__[DI][SM]B'|__WF[IE]|__NOP|"
               "(task|port)(ENTER|EXIT|DISABLE|ENABLE)_|v?(Port|Task)(Enter|Exit|Suspend)|"
               "xTaskResume|(arch_)?irq_(un)?lock|cli'|sei')",
     false, 0,
     "That function belongs to the target's processor or kernel. Define it in the adapter: one "
     "that "
     "masks interrupts or takes a lock can call hp_report_lock, and its opposite "
     "hp_report_unlock."},
    {"undefined reference to `(std::|operator (new|delete)|__cxa_|__gxx_personality)", false, 0,
     "That belongs to the C++ library. Give the C++ sources before `--`, or else -lstdc++ after "
     "it."},
    {"undefined reference to `\\w+\\(", false, 0,
     "If that function is written in C, C++ must see it declared as extern \"C\": put "
     "extern \"C\" { } around the #include of its header. Otherwise name the source that defines "
     "it."},
    {"different language linkage", false, 0,
     "Every declaration of that name must be inside extern \"C\", or none."},
    {"fatal error: '(c(std\\w+|string|assert|limits|errno|math)|new|memory(_resource)?|array|"
     "vector|atomic|mutex|algorithm|utility|type_traits|limits|string)' file not found|"
     "unknown type name '(class|namespace|template|constexpr|using)'|"
     "error: expected identifier or '\\('\n.*extern \"C\"",
     false, 0,
     "That is C++, in a source that is compiled as C. Give the file that includes it, such as the "
     "adapter, the ending .cpp. If it has that already, the build needs Debian's g++, or "
     "libc++-dev for -stdlib=libc++."},
    {"undefined reference to", false, 0,
     "Name the source that defines it, or define a stand-in in the adapter."},
    {"fatal error: '[^\n]*' file not found", true, 0,
     "Give that header's folder as `-- -IFOLDER`. For one that is made for the target's processor, "
     "give a folder with a stand-in that has only what the allocator uses."},
};

/* C calls a function by its plain name, which C++ gives it only when asked. */
static const char *linkage_advice(const struct target *target, const char *words)
{
    bool applies =
        target->has_cxx &&
        g_regex_match_simple("undefined reference to `(?!hp_adapter')\\w+'", words, G_REGEX_RAW, 0);
    return applies ? " If a C++ source defines it, declare it there as extern \"C\"." : "";
}

void mistakes_explain(const struct target *target, const struct process *process)
{
    g_autofree char *outcome = process_outcome(process);
    g_autoptr(GString) words = g_string_new(process->output->len ? process->output->str : outcome);
    g_string_replace(words, "hp_subject_", "", 0);
    g_autofree char *readable = g_strchomp(demangle(words->str));
    for (size_t at = 0; at < G_N_ELEMENTS(mistakes); at++) {
        if ((!mistakes[at].bits || mistakes[at].bits == target->bits) &&
            g_regex_match_simple(mistakes[at].pattern, readable, G_REGEX_RAW, 0)) {
            /* A missing adapter gives a line for each use of it in the harness. */
            (mistakes[at].is_misuse ? run_misuse : run_error)(
                target->run, "the build failed:\n%s%s%s%s", at ? readable : "", at ? "\n" : "",
                mistakes[at].advice, linkage_advice(target, readable));
            return;
        }
    }
    run_error(target->run, "the build failed:\n%s", readable);
}
