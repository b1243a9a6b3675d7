#include "reports/members.h"

#include <string.h>

const char *text_of(const json_t *value)
{
    return json_is_string(value) ? json_string_value(value) : "";
}

const char *text_at(const json_t *object, const char *key)
{
    return text_of(json_object_get(object, key));
}

json_int_t integer_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

bool flag_at(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

size_t length_at(const json_t *object, const char *key)
{
    return json_array_size(json_object_get(object, key));
}

bool text_is(const json_t *object, const char *key, const char *value)
{
    return strcmp(text_at(object, key), value) == 0;
}

bool texts_have(const json_t *array, const char *text)
{
    EACH (item, array)
        if (strcmp(text_of(item), text) == 0)
            return true;
    return false;
}
