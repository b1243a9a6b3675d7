/* Reads JSON that may lack a member, or hold another type, without a check at every use. */
#ifndef REPORTS_MEMBERS_H
#define REPORTS_MEMBERS_H

#include <jansson.h>
#include <stdbool.h>

/* A string's text, or "" for anything else. */
const char *text_of(const json_t *value);

/* Members of an object. One that is absent or of another type reads as "", 0 or false. */
const char *text_at(const json_t *object, const char *key);
json_int_t integer_at(const json_t *object, const char *key);
double number_at(const json_t *object, const char *key);
bool flag_at(const json_t *object, const char *key);
size_t length_at(const json_t *object, const char *key);
bool text_is(const json_t *object, const char *key, const char *value);

/* Whether an array has this string. */
bool texts_have(const json_t *array, const char *text);

/* Loops over an array, which may be NULL, declaring `item`. */
#define EACH(item, array)                                                                          \
    for (size_t item##_index = 0, item##_going = 1; item##_going; item##_going = 0)                \
        for (json_t * (item); ((item) = json_array_get(array, item##_index)); item##_index++)
#define EACH_AT(item, object, key) EACH (item, json_object_get(object, key))

#endif
