/* Arm's MPS2 board with a Cortex-M3, cut down to the memory of a usual part. The stack lies lowest,
 * so that it overflows into a fault and not into the variables. */
MEMORY {
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 272K
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 272K
}

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .stack (NOLOAD) : { . += 8K; stack_top = .; } > RAM
    .data : ALIGN(8) { data_start = .; *(.data*) data_end = .; } > RAM AT > FLASH
    .bss (NOLOAD) : { bss_start = .; *(.bss*) *(COMMON) bss_end = .; } > RAM
    data_image = LOADADDR(.data);
}
