#include "fuzz/board/tree.h"

#include "fuzz/script/errors.h"

struct tree_node {
    const void *key;
    void *below[2];
};

void *hp_tree_find(const void *key, void **root, int (*compare)(const void *, const void *),
                   bool adds)
{
    for (struct tree_node *node; (node = *root);) {
        int order = compare(key, node->key);
        if (!order)
            return node;
        root = &node->below[order > 0];
    }
    if (!adds)
        return NULL;
    struct tree_node *added = hp_reallocate(NULL, 1, sizeof *added);
    *added = (struct tree_node){.key = key};
    return *root = added;
}
