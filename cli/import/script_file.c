#include "cli/import/script_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/progress.h"
#include "fuzz/script/script.h"
#include "fuzz/script/text.h"

static bool is_same_file(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static bool is_standard_output(const char *path)
{
    struct stat file, output;
    return stat(path, &file) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
           is_same_file(&file, &output);
}

static bool is_script_by_itself(const char *line)
{
    struct hp_dialect dialect;
    struct hp_program program = {0};
    struct hp_error error;
    g_autofree char *copy = g_strdup(line);
    hp_dialect_common(&dialect);
    bool parses = hp_parse(&dialect, (uint8_t *)copy, strlen(copy), &program, &error);
    hp_program_free(&program);
    return parses;
}

static bool has_shape_of_step(const char *line)
{
    hp_skip_blanks(&line);
    if (*line && *line != '#' && *line != '_' && !g_ascii_isalpha(*line))
        return false;
    while (*line && (g_ascii_isalnum(*line) || strchr(" \t\f\v_=+-", *line)))
        line++;
    return !*line || *line == '#';
}

/* Only a target knows its own operations, so most lines are judged by their shape. One must be
 * beyond doubt, or a list of words or of #define lines would do. */
static bool holds_script(uint8_t *bytes, size_t length)
{
    struct hp_lines lines;
    struct hp_error error;
    bool certain = false;
    if (!hp_lines_open(&lines, bytes, length, &error))
        return false;
    for (const char *line; (line = hp_lines_next(&lines));) {
        if (!has_shape_of_step(line))
            return false;
        certain = certain || is_script_by_itself(line);
    }
    return certain;
}

static bool is_named_as_source(const char *path)
{
    return g_regex_match_simple("\\.([ch](pp|xx)?|cc|hh|s)$", path, G_REGEX_CASELESS, 0);
}

static bool may_replace(const char *path)
{
    struct hp_error error;
    size_t length = 0;
    uint8_t *bytes = hp_read_file(path, &length, &error);
    if (!bytes) {
        complain("%s: %s; name another file with --script", path, error.cause);
        return false;
    }
    /* An empty file is what mktemp and a shell's redirection make. */
    bool may = length ? holds_script(bytes, length) : !is_named_as_source(path);
    free(bytes);
    if (!may)
        complain("%s exists and is not a script; remove it, or name another file with --script",
                 path);
    return may;
}

bool script_file_may_write(const char *path, const char *log)
{
    struct stat file, log_file;
    if (stat(path, &file) != 0 || S_ISCHR(file.st_mode))
        return true;
    if (stat(log, &log_file) == 0 && is_same_file(&file, &log_file)) {
        complain("%s would be written over the log; name another file with --script", path);
        return false;
    }
    if (S_ISFIFO(file.st_mode) || is_standard_output(path))
        return true;
    if (S_ISREG(file.st_mode))
        return may_replace(path);
    complain("%s is %s; name a file with --script", path,
             S_ISDIR(file.st_mode) ? "a folder" : "not a regular file");
    return false;
}

static bool write_and_close(FILE *stream, const char *path, const char *text)
{
    bool written = stream && fputs(text, stream) != EOF;
    written = stream && fclose(stream) == 0 && written;
    if (!written)
        complain("%s: cannot write: %s", path, g_strerror(errno));
    return written;
}

/* Keeps the summary and the notes out of the script. */
static FILE *take_standard_output(void)
{
    int output = dup(STDOUT_FILENO);
    return output < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0 ? NULL : fdopen(output, "w");
}

bool script_file_write(const char *path, const struct hp_program *program)
{
    struct hp_dialect dialect;
    struct stat file;
    hp_dialect_common(&dialect);
    g_autofree char *text = hp_script_text(&dialect, program);
    bool is_device = stat(path, &file) == 0 && !S_ISREG(file.st_mode);
    /* `--script /dev/null >/dev/null` asks for silence, and gets it. */
    if (is_standard_output(path) && strcmp(path, "/dev/null") != 0)
        return write_and_close(take_standard_output(), path, text);
    /* The file is replaced by a rename, which must not hit a link or a device. */
    g_autofree char *target = realpath(path, NULL);
    if (is_device || (!target && g_file_test(path, G_FILE_TEST_IS_SYMLINK)))
        return write_and_close(fopen(path, "w"), path, text);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GError) error = NULL;
    g_mkdir_with_parents(folder, 0777);
    /* Only now does a path such as new/../my_heap.c lead anywhere. */
    if (!target && stat(path, &file) == 0)
        return may_replace(path) && write_and_close(fopen(path, "w"), path, text);
    bool written = g_file_set_contents(target ? target : path, text, -1, &error);
    if (!written)
        complain("%s", error->message);
    return written;
}
