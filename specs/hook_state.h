/* What the lock hooks write. A caller with hooks of its own defines this as their variables. */
#ifndef HEAPPROOF_HOOK_STATE_H
#define HEAPPROOF_HOOK_STATE_H

#ifndef HOOK_STATE
//@ ghost int HookState;
#define HOOK_STATE HookState
#endif

#endif
