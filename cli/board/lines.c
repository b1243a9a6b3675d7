#include "cli/board/lines.h"

#include <string.h>

#include "fuzz/board/log.h"

static void free_record(void *data)
{
    struct log_record *record = data;
    g_strfreev(record->fields);
    g_free(record);
}

static GStrv unescaped_fields(const char *text, size_t length)
{
    g_autofree char *joined = g_strndup(text, length);
    GStrv fields = g_strsplit(joined, "|", 0);
    for (GStrv field = fields; *field; field++) {
        g_autofree char *plain = g_uri_unescape_string(*field, NULL);
        g_autofree char *escaped = *field;
        *field = g_utf8_make_valid(plain ? plain : escaped, -1);
    }
    return fields;
}

/* Anything may follow a record on its line, so each bar is tried as the one before the checksum. */
static GStrv checked_fields(const char *text, uint32_t *checksum)
{
    const char *first = text + strlen(HP_LOG_TAG);
    uint32_t sum = g_str_has_prefix(first, "start|") ? HP_HASH_SEED : *checksum;
    const char *summed = text;
    for (const char *bar = first; (bar = strpbrk(bar, "|@")) && *bar == '|'; summed = ++bar) {
        char wanted[16];
        sum = hp_hash_text(sum, summed, (size_t)(bar + 1 - summed));
        g_snprintf(wanted, sizeof wanted, "%08x|", sum);
        if (bar > first && strncmp(bar + 1, wanted, strlen(wanted)) == 0) {
            *checksum = sum;
            return unescaped_fields(first, (size_t)(bar - first));
        }
    }
    return NULL;
}

/* A serial line gives zero bytes at power-up. Without them, UTF-16 can be read too. */
static void drop_zero_bytes(char *bytes, size_t length)
{
    size_t kept = 0;
    for (size_t at = 0; at < length; at++)
        if (bytes[at])
            bytes[kept++] = bytes[at];
    bytes[kept] = '\0';
}

GPtrArray *log_records(char *bytes, size_t length)
{
    GPtrArray *records = g_ptr_array_new_with_free_func(free_record);
    uint32_t checksum = HP_HASH_SEED;
    unsigned number = 0;
    drop_zero_bytes(bytes, length);
    for (char *rest = bytes; rest;) {
        const char *line = strsep(&rest, "\n");
        number++;
        for (const char *tag = line; (tag = strstr(tag, HP_LOG_TAG)); tag++) {
            struct log_record *record = g_new(struct log_record, 1);
            *record = (struct log_record){number, checked_fields(tag, &checksum)};
            g_ptr_array_add(records, record);
        }
    }
    return records;
}
