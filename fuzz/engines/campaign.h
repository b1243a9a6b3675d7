/* What an engine calls. */
#ifndef HP_CAMPAIGN_H
#define HP_CAMPAIGN_H

#include <stddef.h>
#include <stdint.h>

/* Exits with status 2 if the adapter or a setting is wrong. */
void hp_campaign_start(void);
/* Saves the input and aborts if it brings a new finding. Bytes that are no input are passed over. */
void hp_campaign_run(const uint8_t *bytes, size_t length);

#endif
