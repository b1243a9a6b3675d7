/* The allocators' sources without what only the prover reads. */
#ifndef CLI_CONTRACTS_H
#define CLI_CONTRACTS_H

/* Replaces the text, which is GLib's, with one that has no annotations. */
void contracts_remove(char **text);

#endif
