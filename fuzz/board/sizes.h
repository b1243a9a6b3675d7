/* The harness's tables, cut down to what a board uses. This comes first in an exported file. */
#ifndef HP_BOARD_SIZES_H
#define HP_BOARD_SIZES_H

#define HP_MARGIN ((size_t)256)
#define HP_TASKS 2
#define HP_SITE_WORDS 1
#define HP_MOST_KNOWN 1
#define HP_MAX_CONSTANTS 1

#endif
