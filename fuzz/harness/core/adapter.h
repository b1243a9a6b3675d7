/* What makes an adapter wrong. */
#ifndef HP_ADAPTER_H
#define HP_ADAPTER_H

/* The first thing that is wrong with hp_adapter, or NULL. */
const char *hp_adapter_inconsistency(void);

#endif
