#include "fuzz/link/marks.h"

unsigned char hp_first_data = 1;
unsigned char hp_first_zeroed;

void hp_first_code(void)
{
}
