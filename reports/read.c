#include "reports/read.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

enum {
    LARGEST_MEBIBYTES = 256
};

/* What a verdict rests on must be there. Other members may be absent, and unknown ones are kept. */
static char *shape_problem(json_t *results)
{
    static const struct {
        const char *list, *shape, *first, *second;
    } entries[] = {
        {"runs", "{s:[], s:[]}", "command", "errors"},
        {"proofs", "{s:s, s:s}", "allocator", "status"},
        {"campaigns", "{s:s, s:s}", "target", "status"},
        {"findings", "{s:s, s:s}", "id", "target"},
    };
    json_int_t format = integer_at(results, "format");
    if (format < 1)
        return g_strdup("not heapproof results: there is no format number");
    if (format > RESULTS_FORMAT)
        return g_strdup_printf("format %" JSON_INTEGER_FORMAT " needs a later heapproof", format);
    for (size_t i = 0; i < G_N_ELEMENTS(entries); i++) {
        if (!json_is_array(json_object_get(results, entries[i].list)))
            return g_strdup_printf("\"%s\" is not an array", entries[i].list);
        json_error_t error;
        EACH_AT (entry, results, entries[i].list)
            if (json_unpack_ex(entry, &error, JSON_VALIDATE_ONLY, entries[i].shape,
                               entries[i].first, entries[i].second) != 0)
                return g_strdup_printf("%s[%zu]: %s", entries[i].list, entry_index, error.text);
    }
    if (length_at(results, "runs") == 0)
        return g_strdup("there is no record of a run");
    const char *verdict = verdict_name(results_verdict(results));
    if (!text_is(results, "verdict", verdict))
        return g_strdup_printf("the verdict is \"%s\", but the contents give \"%s\"",
                               text_at(results, "verdict"), verdict);
    return NULL;
}

/* JSON starts with an ASCII character, so even without a mark its zero bytes tell the encoding. */
static const char *wide_encoding(const char *text, size_t length)
{
    if (length < 4)
        return NULL;
    if (!text[0] && !text[1])
        return "UTF-32BE";
    if (!text[2] && !text[3])
        return "UTF-32LE";
    if (!text[0] || memcmp(text, "\xFE\xFF", 2) == 0)
        return "UTF-16BE";
    return !text[1] || memcmp(text, "\xFF\xFE", 2) == 0 ? "UTF-16LE" : NULL;
}

json_t *results_parse(const char *text, size_t length, char **problem)
{
    static const char mark[] = "\xEF\xBB\xBF";
    /* Not hp_lines_open, which keeps only ASCII: paths and messages here may be in any script. */
    const char *encoding = wide_encoding(text, length);
    g_autofree char *converted = NULL;
    if (encoding) {
        gsize used = 0;
        gsize wide_length = length;
        text = converted = g_convert(text, (gssize)length, "UTF-8", encoding, &used, &length, NULL);
        if (!converted || used != wide_length) {
            *problem = g_strdup_printf("starts as %s text, but is damaged or cut short", encoding);
            return NULL;
        }
    }
    if (length >= strlen(mark) && memcmp(text, mark, strlen(mark)) == 0) {
        text += strlen(mark);
        length -= strlen(mark);
    }
    json_error_t error;
    json_auto_t *results = json_loadb(text, length, JSON_REJECT_DUPLICATES, &error);
    *problem =
        results ? shape_problem(results) : g_strdup_printf("line %d: %s", error.line, error.text);
    return *problem ? NULL : json_incref(results);
}

json_t *results_read(const char *folder, char **problem)
{
    g_autofree char *path = g_build_filename(folder, "results.json", NULL);
    g_autofree char *text = NULL;
    g_autofree char *cause = NULL;
    g_autoptr(GError) error = NULL;
    json_t *results = NULL;
    struct stat status;
    gsize length = 0;
    if (stat(path, &status) != 0)
        cause = g_strdup(g_strerror(errno));
    else if (!S_ISREG(status.st_mode) || status.st_size >> 20 >= LARGEST_MEBIBYTES)
        cause = g_strdup_printf("not a regular file of under %d MiB", LARGEST_MEBIBYTES);
    else if (!g_file_get_contents(path, &text, &length, &error))
        cause = g_strdup(error->message);
    else
        results = results_parse(text, length, &cause);
    *problem = results ? NULL : g_strdup_printf("%s: %s", path, cause);
    return results;
}
