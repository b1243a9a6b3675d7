#include "fuzz/board/records.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "fuzz/harness/core/counters.h"

#define LINE_BYTES 512
/* Text stops this far from the end, which leaves room for the short fields after it. */
#define LINE_RESERVE 96
#define LONGEST_NUMBER 20

static struct {
    char text[LINE_BYTES];
    size_t length;
} log_line;

static void log_field(const char *field)
{
    size_t start = log_line.length;
    for (; *field &&
           (log_line.length < LINE_BYTES - LINE_RESERVE ||
            log_line.length < start + LONGEST_NUMBER) &&
           log_line.length < LINE_BYTES - LONGEST_NUMBER;
         field++) {
        unsigned char byte = (unsigned char)*field;
        if (byte < ' ' || byte > '~' || strchr("%|@", byte))
            log_line.length += (size_t)snprintf(log_line.text + log_line.length, 4, "%%%02X", byte);
        else
            log_line.text[log_line.length++] = *field;
    }
    log_line.text[log_line.length++] = '|';
}

void hp_log(const char *kind, ...)
{
    va_list fields;
    va_start(fields, kind);
    log_line.length = (size_t)snprintf(log_line.text, LINE_BYTES, HP_LOG_TAG "%s|", kind);
    for (const char *field; (field = va_arg(fields, const char *));)
        log_field(field);
    va_end(fields);
    hp_board.checksum = hp_hash_text(hp_board.checksum, log_line.text, log_line.length);
    snprintf(log_line.text + log_line.length, LINE_BYTES - log_line.length, "%08x|\n",
             (unsigned)hp_board.checksum);
    hp_board_print(log_line.text);
}

const char *hp_log_number(uint64_t number)
{
    return hp_text("%llu", (unsigned long long)number);
}

void hp_log_finding(void)
{
    const struct hp_finding *finding = &hp_now.finding;
    const struct hp_rule_text *rule = &hp_rules[finding->rule];
    hp_log("expected", finding->expected, NULL);
    hp_log("seen", finding->seen, NULL);
    hp_log("finding", rule->name, rule->property,
           finding->summary ? finding->summary : rule->summary, hp_log_number(finding->step),
           finding->call, hp_log_number(finding->cause), NULL);
}

struct hp_tally hp_tally_so_far(void)
{
    return (struct hp_tally){hp_counters->steps, hp_counters->served, hp_counters->refused,
                             hp_counters->skipped};
}

void hp_log_result(struct hp_ending ending, struct hp_tally tally)
{
    hp_log("result", ending.status, hp_log_number(ending.line), ending.cause,
           hp_log_number(tally.steps), hp_log_number(tally.served), hp_log_number(tally.refused),
           hp_log_number(tally.skipped), NULL);
    hp_board.script = NULL;
}
