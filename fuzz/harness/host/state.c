#include "fuzz/harness/host/state.h"

#include <limits.h>
#include <link.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/harness/core/memory.h"
#include "fuzz/harness/core/setup.h"
#include "fuzz/harness/host/substitutes.h"
#include "fuzz/link/map.h"

/* A target that was linked without the reader has to reset itself in init. */
#pragma weak hp_read_map

/* Less than this is padding. More is room that a linker script has set aside, as for a heap. */
#define SMALLEST_RESERVATION 256

struct regions {
    struct region {
        uint8_t *start;
        size_t bytes;
        uint8_t *at_load;
    } * all;
    size_t count;
};

static struct regions code, data;

static int take_first(struct dl_phdr_info *object, size_t size, void *program)
{
    (void)size;
    *(struct dl_phdr_info *)program = *object;
    return 1;
}

static const ElfW(Phdr) *
    segment_of(const struct dl_phdr_info *program, uint32_t type, uint64_t address)
{
    for (const ElfW(Phdr) *segment = program->dlpi_phdr;
         segment < program->dlpi_phdr + program->dlpi_phnum; segment++)
        if (segment->p_type == type && address - segment->p_vaddr < segment->p_memsz)
            return segment;
    return NULL;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* With `only_joins`, the bytes count only if they go on from the last region. */
static void add(struct regions *regions, uintptr_t start, size_t bytes, bool only_joins)
{
    struct region *last = regions->count ? &regions->all[regions->count - 1] : NULL;
    if (last && (uintptr_t)last->start + last->bytes == start) {
        last->bytes += bytes;
    } else if (!only_joins) {
        regions->all = hp_reallocate(regions->all, regions->count + 1, sizeof *regions->all);
        regions->all[regions->count++] = (struct region){(uint8_t *)start, bytes, NULL};
    }
}

static void note_piece(const struct hp_piece *piece, void *context)
{
    const struct dl_phdr_info *program = context;
    const ElfW(Phdr) *segment = segment_of(program, PT_LOAD, piece->address);
    const ElfW(Phdr) *threads = segment_of(program, PT_TLS, piece->address);
    uintptr_t start = program->dlpi_addr + (uintptr_t)piece->address;
    size_t bytes = (size_t)piece->bytes;
    bool is_count =
        starts_with(piece->section, "__sancov") || starts_with(piece->section, "__llvm_prf");
    if ((*piece->file && !piece->is_subject) || is_count)
        return;
    if (threads &&
        (starts_with(piece->section, ".tdata") || starts_with(piece->section, ".tbss"))) {
        add(&data,
            (uintptr_t)program->dlpi_tls_data + (uintptr_t)(piece->address - threads->p_vaddr),
            bytes, false);
        return;
    }
    /* Functions and variables may share a section, as those that firmware runs from RAM do. */
    if (segment && (segment->p_flags & PF_X))
        add(&code, start, bytes, !piece->is_subject);
    if (segment && (segment->p_flags & PF_W) && !segment_of(program, PT_GNU_RELRO, piece->address))
        add(&data, start, bytes, !piece->is_subject && bytes < SMALLEST_RESERVATION);
}

void hp_state_remember(void)
{
    if (!hp_read_map)
        return;
    char path[PATH_MAX + sizeof HP_MAP_SUFFIX] = "";
    ssize_t length = readlink("/proc/self/exe", path, PATH_MAX);
    memcpy(path + (length < 0 ? 0 : length), HP_MAP_SUFFIX, sizeof HP_MAP_SUFFIX);
    struct dl_phdr_info program;
    dl_iterate_phdr(take_first, &program);
    if (!hp_read_map(path, &(struct hp_map_reader){.piece = note_piece, .context = &program}))
        hp_give_up(path);
    hp_remember_backing();
    for (struct region *region = data.all; region < data.all + data.count; region++) {
        region->at_load = hp_reallocate(NULL, region->bytes, 1);
        hp_copy(region->at_load, region->start, region->bytes);
    }
}

/* A heap that gets memory from the operating system would lose track of what it holds. */
bool hp_can_restore(void)
{
    return hp_setup.memory != HP_IN_HOST ||
           (hp_setup.measured.from_malloc && !hp_subject_has_mapped);
}

bool hp_state_restore(void)
{
    if (!hp_can_restore())
        return false;
    hp_restore_backing();
    for (size_t at = 0; at < data.count; at++)
        hp_copy(data.all[at].start, data.all[at].at_load, data.all[at].bytes);
    return true;
}

static bool holds(const struct regions *regions, const void *memory, size_t bytes)
{
    for (size_t at = 0; at < regions->count; at++)
        if (hp_lies_within(memory, bytes, regions->all[at].start, regions->all[at].bytes))
            return true;
    return false;
}

bool hp_is_subject_code(uintptr_t address)
{
    return holds(&code, (const void *)address, 1);
}

bool hp_static_data_holds(const void *memory, size_t bytes)
{
    return holds(&data, memory, bytes);
}

size_t hp_static_data_bytes(void)
{
    size_t bytes = 0;
    for (size_t at = 0; at < data.count; at++)
        bytes += data.all[at].bytes;
    return bytes;
}
