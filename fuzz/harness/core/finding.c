#include "fuzz/harness/core/finding.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "fuzz/harness/core/counters.h"
#include "fuzz/harness/core/setup.h"

#define TEXT_BUFFERS 16

struct hp_progress hp_now;

static struct hp_counters unshared_counters;
struct hp_counters *hp_counters = &unshared_counters;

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

const char *hp_bytes_text(size_t bytes)
{
    return hp_text("%zu byte%s", bytes, bytes == 1 ? "" : "s");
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

uint32_t hp_gist(const char *message)
{
    uint32_t cause = 0;
    uint32_t word = 0;
    bool numeric = false;
    for (const unsigned char *at = (const unsigned char *)message;; at++) {
        bool is_digit = *at >= '0' && *at <= '9';
        if (is_digit || ((*at | ' ') >= 'a' && (*at | ' ') <= 'z')) {
            word = word * 31 + *at;
            numeric = numeric || is_digit;
            continue;
        }
        if (word && !numeric)
            cause = cause * 1000003 + word;
        word = 0;
        numeric = false;
        if (!*at)
            break;
    }
    return cause;
}

void hp_blame_cause(const char *message)
{
    hp_now.finding.cause = hp_gist(message);
}

void hp_record_violation(enum hp_rule rule, const char *expected, const char *seen)
{
    struct hp_finding *finding = &hp_now.finding;
    hp_now.depth = 0;
    finding->rule = rule;
    finding->step = hp_now.step;
    finding->actor = hp_acting_step();
    finding->call = hp_now.call;
    finding->unobserved = hp_now.unobserved;
    snprintf(finding->expected, sizeof finding->expected, "%s", expected);
    snprintf(finding->seen, sizeof finding->seen, "%s", seen);
    if (hp_now.observe)
        hp_now.observe(hp_now.outcome);
}

void hp_violation(enum hp_rule rule, const char *expected, const char *seen)
{
    hp_now.finding.rule = rule;
    hp_now.finding.call = hp_now.call;
    if (hp_rules[rule].survivable &&
        (hp_setup.off[rule] || (hp_now.passes && hp_now.passes(&hp_now.finding)))) {
        hp_now.finding = (struct hp_finding){0};
        return;
    }
    hp_record_violation(rule, expected, seen);
    hp_escape();
}

void hp_excuse_misuse(void)
{
    if (hp_now.is_misuse)
        hp_now.finding.summary = "An illegal release stopped the program instead of being reported";
}

const char *hp_finding_text(const struct hp_finding *finding)
{
    static char text[3 * HP_TEXT];
    snprintf(text, sizeof text, "%s at step %zu: expected %s; seen %s",
             hp_rules[finding->rule].name, finding->step, finding->expected, finding->seen);
    return text;
}

bool hp_same_fault(const struct hp_finding *left, const struct hp_finding *right)
{
    if (left->rule != right->rule)
        return false;
    const struct hp_source_place *one = &left->place, *other = &right->place;
    if (one->file && other->file)
        return one->line == other->line && one->column == other->column &&
               strcmp(one->file, other->file) == 0;
    return left->function == right->function && left->cause == right->cause &&
           strcmp(left->call, right->call) == 0;
}
