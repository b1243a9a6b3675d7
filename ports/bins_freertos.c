/* FreeRTOS's pvPortMalloc family on the bins heap. Build this file and bins_heap.c in place of
 * heap_4.c; or, with BINS_HEAP_REGIONS as 1 in FreeRTOSConfig.h, in place of heap_5.c.
 * This file is not proved: see heapproof's docs/ports.md. */
#include <string.h>

#define MPU_WRAPPERS_INCLUDED_FROM_API_FILE
#include "FreeRTOS.h"
#include "task.h"
#undef MPU_WRAPPERS_INCLUDED_FROM_API_FILE

#include "bins_heap.h"

_Static_assert(portBYTE_ALIGNMENT <= BINS_WORD_BYTES, "this target needs more alignment");
#if defined(configENABLE_HEAP_PROTECTOR) && configENABLE_HEAP_PROTECTOR == 1
#error "the bins heap does not mask its links with a canary"
#endif
#ifndef BINS_HEAP_REGIONS
#define BINS_HEAP_REGIONS 0
#endif

PRIVILEGED_DATA static struct {
    struct bins_heap heap;
    size_t capacity; /* the free bytes when no block is live; 0 until there is a heap */
    size_t least_free;
    size_t allocations;
    size_t releases;
} port;

/* Regions that the heap refuses are left out if configASSERT returns. */
static void make_heap(const HeapRegion_t *regions)
{
    uintptr_t end = 0;
    for (const HeapRegion_t *region = regions; region->xSizeInBytes != 0; region++)
        end = (uintptr_t)region->pucStartAddress + region->xSizeInBytes;
    enum bins_status status =
        bins_init_reaching(&port.heap, regions->pucStartAddress, regions->xSizeInBytes,
                           end - (uintptr_t)regions->pucStartAddress);
    configASSERT(status == BINS_OK);
    if (status != BINS_OK)
        return;
    for (const HeapRegion_t *region = regions + 1; region->xSizeInBytes != 0; region++) {
        status = bins_add(&port.heap, region->pucStartAddress, region->xSizeInBytes);
        configASSERT(status == BINS_OK);
    }
    port.least_free = port.capacity = bins_statistics(&port.heap).free;
}

#if BINS_HEAP_REGIONS == 1

void vPortDefineHeapRegions(const HeapRegion_t *const pxHeapRegions)
{
    configASSERT(port.capacity == 0);
    if (port.capacity == 0)
        make_heap(pxHeapRegions);
}

static void need_heap(void)
{
    configASSERT(port.capacity != 0);
}

#else

#if configAPPLICATION_ALLOCATED_HEAP == 1
extern uint8_t ucHeap[configTOTAL_HEAP_SIZE];
#else
PRIVILEGED_DATA static uint8_t ucHeap[configTOTAL_HEAP_SIZE];
#endif

static void need_heap(void)
{
    static const HeapRegion_t regions[] = {{ucHeap, sizeof ucHeap}, {NULL, 0}};
    if (port.capacity == 0)
        make_heap(regions);
}

#endif

size_t xPortGetFreeHeapSize(void)
{
    return port.capacity - BINS_WORD_BYTES * (size_t)port.heap.used;
}

size_t xPortGetMinimumEverFreeHeapSize(void)
{
    return port.least_free;
}

void xPortResetHeapMinimumEverFreeHeapSize(void)
{
    vTaskSuspendAll();
    port.least_free = xPortGetFreeHeapSize();
    (void)xTaskResumeAll();
}

/* A request for 0 bytes fails, as in the kernel's own heaps. */
void *pvPortMalloc(size_t xWantedSize)
{
    vTaskSuspendAll();
    need_heap();
    void *block = port.capacity && xWantedSize ? bins_allocate(&port.heap, xWantedSize) : NULL;
    port.allocations += block != NULL;
    if (xPortGetFreeHeapSize() < port.least_free)
        port.least_free = xPortGetFreeHeapSize();
    traceMALLOC(block, block ? bins_usable_size(&port.heap, block) : xWantedSize);
    (void)xTaskResumeAll();
#if configUSE_MALLOC_FAILED_HOOK == 1
    /* Older kernels declare it in no header. */
    extern void vApplicationMallocFailedHook(void); /* NOLINT(readability-redundant-declaration) */
    if (!block)
        vApplicationMallocFailedHook();
#endif
    return block;
}

void *pvPortCalloc(size_t xNum, size_t xSize)
{
    size_t bytes = xSize != 0 && xNum > SIZE_MAX / xSize ? SIZE_MAX : xNum * xSize;
    void *block = pvPortMalloc(bytes);
    return block ? memset(block, 0, bytes) : NULL;
}

static enum bins_status release(void *block)
{
    traceFREE(block, bins_usable_size(&port.heap, block));
#if defined(configHEAP_CLEAR_MEMORY_ON_FREE) && configHEAP_CLEAR_MEMORY_ON_FREE == 1
    memset(block, 0, bins_usable_size(&port.heap, block));
#endif
    return bins_release_checked(&port.heap, block);
}

void vPortFree(void *pv)
{
    if (!pv)
        return;
    vTaskSuspendAll();
    enum bins_status status = port.capacity ? release(pv) : BINS_WILD_POINTER;
    port.releases += status == BINS_OK;
    (void)xTaskResumeAll();
    configASSERT(status == BINS_OK);
}

/* bins_list needs room for every block, so this reads the headers as bins_heap.h lays them out. */
static void count_free_blocks(HeapStats_t *stats)
{
    for (size_t block = (size_t)port.heap.first; block < (size_t)port.heap.top;) {
        uint32_t header = port.heap.cells[2 * block - 1];
        if (header >= BINS_LIVE) {
            block += (header - (header >= BINS_FENCE ? BINS_FENCE : BINS_LIVE)) / 2;
            continue;
        }
        size_t bytes = BINS_WORD_BYTES * (size_t)header;
        if (stats->xNumberOfFreeBlocks++ == 0 || bytes < stats->xSizeOfSmallestFreeBlockInBytes)
            stats->xSizeOfSmallestFreeBlockInBytes = bytes;
        if (bytes > stats->xSizeOfLargestFreeBlockInBytes)
            stats->xSizeOfLargestFreeBlockInBytes = bytes;
        block += header;
    }
}

void vPortGetHeapStats(HeapStats_t *pxHeapStats)
{
    vTaskSuspendAll();
    *pxHeapStats = (HeapStats_t){.xAvailableHeapSpaceInBytes = xPortGetFreeHeapSize(),
                                 .xMinimumEverFreeBytesRemaining = port.least_free,
                                 .xNumberOfSuccessfulAllocations = port.allocations,
                                 .xNumberOfSuccessfulFrees = port.releases};
    count_free_blocks(pxHeapStats);
    (void)xTaskResumeAll();
}

/* As in heap_4.c, there is nothing to do. */
void vPortInitialiseBlocks(void)
{
}

void vPortHeapResetState(void)
{
    memset(&port, 0, sizeof port);
}
