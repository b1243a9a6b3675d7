/* The allocator's own code and variables, as the linker's map places them. So a heap that has no
 * reset of its own can still start each input as it was at load. */
#ifndef HP_STATE_H
#define HP_STATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void hp_state_remember(void);
/* Whether each input can start from that state. See also core/platform.h. */
bool hp_can_restore(void);

bool hp_is_subject_code(uintptr_t address);
size_t hp_static_data_bytes(void);

#endif
