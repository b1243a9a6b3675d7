/* Ghost counts of calls. They wrap, so that a count needs no bound. */
#ifndef HEAPPROOF_COUNTING_H
#define HEAPPROOF_COUNTING_H

#define ONE_MORE(count) ((count) == UINT32_MAX ? 0 : (count) + 1)

#endif
