/* tfind and tsearch without libc, for the parser's names. */
#ifndef HP_BOARD_TREE_H
#define HP_BOARD_TREE_H

#include <stdbool.h>

/* Returns where the tree keeps the equal key, or NULL. */
void *hp_tree_find(const void *key, void **root, int (*compare)(const void *, const void *),
                   bool adds);

#endif
