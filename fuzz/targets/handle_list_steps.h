/* The steps that use a piece's items: load and store, arrays, lists and overlays. */
#ifndef HP_HANDLE_LIST_STEPS_H
#define HP_HANDLE_LIST_STEPS_H

#include "handle_heap.h"

/* Each leaves the harness's own contents in the piece again, once it has checked the call's. */
void take_store_amid_calls(handle_id handle, size_t index, uint32_t value);
void take_load_and_store(handle_id handle, size_t index, uint32_t value);
/* These two return the handle to keep. */
handle_id take_put(handle_id array, bool at_end, size_t index, uint32_t value);
handle_id take_open(handle_id overlay, size_t bytes);
void take_close(handle_id overlay);

void take_take(handle_id list, size_t index);
void take_pop(handle_id list);
/* Finds and removes the value of item `index`, or `index` itself if there is no such item. */
void take_remove(handle_id list, uint32_t index);

#endif
