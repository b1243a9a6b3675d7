/* Stands between the allocator and UBSan's handlers, so that an input can go on past undefined
 * behaviour that is known. UBSan itself would report each site anew once its variables are restored. */
#ifndef HP_UNDEFINED_H
#define HP_UNDEFINED_H

#include <stdint.h>

/* Bits that stand for the compiler's checks, as the words of -fno-sanitize= with commas between. */
const char *hp_check_names(uint32_t checks);

#endif
