#include "fuzz/link/marks.h"

unsigned char hp_last_data = 1;
unsigned char hp_last_zeroed;

void hp_last_code(void)
{
}
