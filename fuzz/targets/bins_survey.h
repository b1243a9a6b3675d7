/* The calls that look at the whole bins heap, against the model and the judge. */
#ifndef HP_BINS_SURVEY_H
#define HP_BINS_SURVEY_H

#include <stddef.h>

/* The walker, the listing, the statistics and the order in each bin. NULL if the walker finds the
 * heap sound, else its words. */
const char *bins_survey(void);
/* The listing, with room for this many entries. */
void bins_survey_list(size_t capacity);
/* The walker on a damaged heap. */
void bins_survey_damage(void);

#endif
