/* For a program that carries its script inside it, as a built-in allocator's findings do. */
#ifndef HP_EMBED_H
#define HP_EMBED_H

/* Prints any finding, and returns an exit status as the command would. */
int hp_run_script(const char *script);

#endif
