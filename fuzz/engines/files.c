#include "fuzz/engines/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/script/random.h"

/* A folder of findings also holds their C programs. */
static int is_input(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && !(dot && strcmp(dot, ".c") == 0);
}

/* NOLINTNEXTLINE(misc-no-recursion): the system limits the length of a path */
bool hp_visit_files(const char *path, bool (*visit)(const char *file))
{
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_input, alphasort);
    if (count < 0)
        return visit(path);
    bool going = true;
    for (int at = 0; at < count; at++) {
        char file[PATH_MAX + NAME_MAX + 2];
        snprintf(file, sizeof file, "%s/%s", path, entries[at]->d_name);
        going = going && hp_visit_files(file, visit);
        free(entries[at]);
    }
    free(entries);
    return going;
}

bool hp_save_input(const char *folder, const uint8_t *bytes, size_t length)
{
    uint64_t hash = length;
    for (size_t at = 0; at < length; at++) {
        hash += bytes[at];
        hash = hp_random(&hash);
    }
    char partial[PATH_MAX];
    char whole[PATH_MAX];
    snprintf(partial, sizeof partial, "%s/.%ld", folder, (long)getpid());
    snprintf(whole, sizeof whole, "%s/%016" PRIx64, folder, hash);
    int file = open(partial, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool written = file >= 0 && write(file, bytes, length) == (ssize_t)length;
    if (file >= 0 && close(file) == 0 && written && rename(partial, whole) == 0)
        return true;
    unlink(partial);
    return false;
}
