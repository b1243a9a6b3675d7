/* All that Arm's MPS2 board needs around the file of `heapproof export`. docs/board.md has the
 * commands that build it and run it under QEMU. */
#include <heapproof.h>
#include <stdint.h>

#define UART_DATA (*(volatile uint32_t *)0x40004000)
#define UART_STATE (*(volatile uint32_t *)0x40004004)
#define UART_CONTROL (*(volatile uint32_t *)0x40004008)
#define UART_DIVIDER (*(volatile uint32_t *)0x40004010)
#define RESET_CONTROL (*(volatile uint32_t *)0xE000ED0C)

#define UART_IS_BUSY 1U
#define UART_SENDS 1U
#define DIVIDER_FOR_115200 217U
#define RESET_REQUEST 0x05FA0004U

/* From mps2.ld. */
extern char stack_top[], data_image[], data_start[], data_end[], bss_start[], bss_end[];

void hp_board_print(const char *line)
{
    for (; *line; line++) {
        UART_DATA = (uint8_t)*line;
        while (UART_STATE & UART_IS_BUSY)
            continue;
    }
}

/* With -no-reboot, QEMU ends at a reset. On a desk, leave that out. */
static _Noreturn void halt(void)
{
    RESET_CONTROL = RESET_REQUEST;
    for (;;)
        continue;
}

static void on_hard_fault(void)
{
    hp_board_fault("HardFault");
    halt();
}

static void on_reset(void)
{
    for (uintptr_t at = 0; at < (uintptr_t)data_end - (uintptr_t)data_start; at++)
        data_start[at] = data_image[at];
    for (uintptr_t at = 0; at < (uintptr_t)bss_end - (uintptr_t)bss_start; at++)
        bss_start[at] = 0;
    UART_DIVIDER = DIVIDER_FOR_115200;
    UART_CONTROL = UART_SENDS;

    const struct hp_range variables[] = {{data_start, data_end}, {bss_start, bss_end}};
    hp_board_run(variables, sizeof variables / sizeof *variables);
    halt();
}

__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*reset)(void), (*non_maskable)(void), (*hard_fault)(void);
} vectors = {stack_top, on_reset, on_hard_fault, on_hard_fault};
