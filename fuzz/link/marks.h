/* The linker lays out objects in the order given, so these mark off the allocator's. */
#ifndef HP_MARKS_H
#define HP_MARKS_H

extern unsigned char hp_first_data, hp_last_data;
extern unsigned char hp_first_zeroed, hp_last_zeroed;
void hp_first_code(void);
void hp_last_code(void);

#endif
