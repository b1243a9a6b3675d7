#include <stdarg.h>
#include <stdio.h>

#include "fuzz/script/errors.h"

bool hp_refuse(struct hp_error *error, uint32_t line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error->line = line;
    vsnprintf(error->cause, sizeof error->cause, format, arguments);
    va_end(arguments);
    return false;
}
