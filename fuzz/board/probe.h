/* What one small request tells of the allocator: the board's part of fuzz/harness/host/calibrate.h. */
#ifndef HP_BOARD_PROBE_H
#define HP_BOARD_PROBE_H

/* Finds out whether its blocks lie in its own variables. Returns why no script can be judged, or
 * NULL. */
const char *hp_probe_allocator(void);

#endif
