/* results.json: the one record from which every report is rendered. docs/results.md describes it. */
#ifndef REPORTS_RESULTS_H
#define REPORTS_RESULTS_H

#include <glib.h>
#include <jansson.h>
#include <stdbool.h>

#define HEAPPROOF_VERSION "0.1.0"

enum {
    RESULTS_FORMAT = 1
};

enum verdict {
    VERDICT_PASSED,
    VERDICT_FAILED,
    VERDICT_INCOMPLETE
};

/* The columns of the report's table, with "safety" first and NULL last. */
extern const char *const results_properties[];

/* Results that hold nothing yet. */
json_t *results_new(void);

/* Failed, given a finding that is not known or a proof or campaign that failed. Otherwise passed
 * only if something was checked, every proof and campaign passed, and no run had an error. */
enum verdict results_verdict(const json_t *results);
const char *verdict_name(enum verdict verdict);

/* A JSON string from any bytes (json_string refuses invalid UTF-8), and an array of them. */
json_t *results_text(const char *bytes);
json_t *results_texts(const char *const *words);

/* Members of an object. One that is absent or of another type reads as "", 0 or false. */
const char *text_at(const json_t *object, const char *key);
json_int_t integer_at(const json_t *object, const char *key);
double number_at(const json_t *object, const char *key);
bool flag_at(const json_t *object, const char *key);
size_t length_at(const json_t *object, const char *key);
bool text_is(const json_t *object, const char *key, const char *value);

/* Loops over an array, which may be NULL, declaring `item`. */
#define EACH(item, array)                                                                          \
    for (size_t item##_index = 0, item##_going = 1; item##_going; item##_going = 0)                \
        for (json_t * (item); ((item) = json_array_get(array, item##_index)); item##_index++)
#define EACH_AT(item, object, key) EACH (item, json_object_get(object, key))

#endif
