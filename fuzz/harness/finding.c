#include "fuzz/harness/finding.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "fuzz/harness/setup.h"

#define TEXT_BUFFERS 8

struct hp_progress hp_now;

const char *hp_text(const char *format, ...)
{
    static char buffers[TEXT_BUFFERS][HP_TEXT];
    static unsigned turn;
    char *text = buffers[turn++ % TEXT_BUFFERS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, HP_TEXT, format, arguments);
    va_end(arguments);
    return text;
}

void hp_set_outcome(const char *outcome)
{
    static char kept[HP_TEXT];
    snprintf(kept, sizeof kept, "%s", outcome);
    hp_now.outcome = kept;
}

void hp_blame(const void *offender)
{
    hp_now.finding.offender = offender;
}

/* Words with a digit in them are left out: they vary from one input to the next. */
void hp_blame_cause(const char *message)
{
    uint32_t cause = 0;
    uint32_t word = 0;
    bool numeric = false;
    for (const unsigned char *at = (const unsigned char *)message;; at++) {
        if (isalnum(*at)) {
            word = word * 31 + *at;
            numeric = numeric || isdigit(*at);
            continue;
        }
        if (word && !numeric)
            cause = cause * 1000003 + word;
        word = 0;
        numeric = false;
        if (!*at)
            break;
    }
    hp_now.finding.cause = cause;
}

static void record(enum hp_rule rule, const char *expected, const char *seen)
{
    struct hp_finding *finding = &hp_now.finding;
    hp_now.depth = 0;
    finding->rule = rule;
    finding->step = hp_now.step;
    finding->call = hp_now.call;
    finding->request = hp_now.request;
    snprintf(finding->expected, sizeof finding->expected, "%s", expected);
    snprintf(finding->seen, sizeof finding->seen, "%s", seen);
    if (hp_now.observe)
        hp_now.observe(hp_now.outcome);
}

void hp_violation(enum hp_rule rule, const char *expected, const char *seen)
{
    if (hp_setup.off[rule] && hp_rules[rule].survivable) {
        hp_now.finding = (struct hp_finding){0};
        return;
    }
    record(rule, expected, seen);
    siglongjmp(hp_now.escape, 1);
}

void hp_fatal_violation(enum hp_rule rule, const char *expected, const char *seen)
{
    if (hp_now.finding.fatal)
        return;
    hp_now.finding.fatal = true;
    record(rule, expected, seen);
    if (hp_now.last_words)
        hp_now.last_words();
}

void hp_print_finding(const struct hp_finding *finding, FILE *file)
{
    fprintf(file, "heapproof: %s at step %zu: expected %s; seen %s\n", hp_rules[finding->rule].name,
            finding->step, finding->expected, finding->seen);
}

bool hp_same_fault(const struct hp_finding *left, const struct hp_finding *right)
{
    return left->rule == right->rule && left->function == right->function &&
           left->cause == right->cause && strcmp(left->call, right->call) == 0;
}
