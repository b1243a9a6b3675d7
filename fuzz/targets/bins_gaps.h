/* What lies between the pieces of a bins heap. It is poisoned, so a correct call must not touch it.
 * A bad pointer may lead a call there, and so may damage. */
#ifndef HP_BINS_GAPS_H
#define HP_BINS_GAPS_H

/* Gives the gap below the last piece contents that no earlier input has a part in. */
void bins_gap_fill(void);

void bins_gaps_expose(void);
void bins_gaps_hide(void);

#endif
