/* Classes of input that an ordinary caller seldom or never gives. */
#ifndef HP_CLASSES_H
#define HP_CLASSES_H

#include "fuzz/script/dialect.h"

/* Those that have a name, and can be switched off, are the lowest bits of enum hp_class. */
#define HP_NAMED_CLASSES 8

/* Those that a careful caller never gives. */
#define HP_RARE_CLASSES                                                                            \
    ((uint32_t)(HP_HUGE_SIZES | HP_WRAPPING_PRODUCTS | HP_TINY_ARENAS | HP_DOUBLE_FREES))

/* The one of these that is furthest from ordinary use; 0 if there is none. */
uint32_t hp_rarest_class(uint32_t classes);

static inline const char *hp_class_name(uint32_t one_class)
{
    static const char *const names[HP_NAMED_CLASSES] = {
        "zero-sizes", "huge-sizes",   "wrapping-products", "tiny-arenas",
        "odd-arenas", "dirty-arenas", "double-frees",      "schedules"};
    return one_class ? names[__builtin_ctz(one_class)] : "";
}

/* The classes of the arena and the first `steps` steps. */
uint32_t hp_classes_used(const struct hp_dialect *dialect, const struct hp_program *program,
                         size_t steps);
/* Puts ordinary values in the place of those classes. Repair the program afterwards. */
void hp_make_ordinary(const struct hp_dialect *dialect, struct hp_program *program,
                      uint32_t classes);

#endif
