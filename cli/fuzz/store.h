/* Folders of inputs. */
#ifndef CLI_FUZZ_STORE_H
#define CLI_FUZZ_STORE_H

#include "cli/fuzz/target.h"

/* The whole files of a folder, sorted, with their paths; or just `path`, if it is no folder. */
GStrv store_files(const char *path);
/* Adds an input under the SHA-1 of its contents, as libFuzzer does; whole or not at all. */
bool store_add(const struct target *target, const char *folder, const void *bytes, size_t length);
/* Adds the files of another folder that are whole inputs of the target. */
bool store_add_folder(const struct target *target, const char *folder, const char *from);
/* Adds a script, an input or a folder of them that a user named. A bad one is an error. */
bool store_add_seeds(const struct target *target, const char *folder, const char *path);
bool store_is_named_by_contents(const char *file);
/* Whether a file in a folder is an engine's input, as against a script that someone wrote. */
bool store_is_of_corpus(const char *file);
/* Removes what a killed run left half-written. */
void store_drop_partial(const char *folder);

#endif
