/* C++ names as they are written in the source. */
#ifndef CLI_FUZZ_DEMANGLE_H
#define CLI_FUZZ_DEMANGLE_H

/* A copy of the text with each mangled name spelt out, as far as c++filt can. */
char *demangle(const char *text);

#endif
