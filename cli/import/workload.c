#include "cli/import/workload.h"

#define HEADER_ALLOWANCE 32
/* Far above any arena, and low enough that no sum of blocks wraps. */
#define MOST_COUNTED_BYTES (UINT64_C(1) << 39)

struct live_block {
    guint64 address; /* first, as it is the key */
    guint64 bytes;
    uint32_t name;
};

void workload_init(struct workload *workload)
{
    *workload =
        (struct workload){.live = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                          .spare_names = g_array_new(FALSE, FALSE, sizeof(uint32_t))};
}

void workload_clear(struct workload *workload)
{
    hp_program_free(&workload->program);
    g_hash_table_unref(workload->live);
    g_array_unref(workload->spare_names);
}

static bool add_step(struct workload *workload, struct hp_step step)
{
    if (workload->program.count == HP_MAX_STEPS)
        return hp_refuse(&workload->error, workload->line, "more than the limit of %u steps",
                         HP_MAX_STEPS);
    hp_program_append(&workload->program, step);
    return true;
}

/* Names are used again, so that a long trace needs only as many as it has live blocks. */
static uint32_t take_name(struct workload *workload)
{
    GArray *spare = workload->spare_names;
    if (!spare->len)
        return workload->program.name_count++;
    uint32_t name = g_array_index(spare, uint32_t, spare->len - 1);
    g_array_set_size(spare, spare->len - 1);
    return name;
}

static bool add_free(struct workload *workload, uint32_t name)
{
    g_array_append_val(workload->spare_names, name);
    return add_step(workload, (struct hp_step){.code = HP_FREE, .value = {name}});
}

bool workload_refuse_reuse(struct workload *workload, guint64 address)
{
    return hp_refuse(&workload->error, workload->line,
                     "0x%" G_GINT64_MODIFIER "x is handed out while it is live: the log has "
                     "lost a line, or mixes several processes",
                     address);
}

static bool enter(struct workload *workload, guint64 address, guint64 bytes, uint32_t name)
{
    if (g_hash_table_contains(workload->live, &address))
        return workload_refuse_reuse(workload, address);
    struct live_block block = {address, MIN(bytes, MOST_COUNTED_BYTES) + HEADER_ALLOWANCE, name};
    g_hash_table_add(workload->live, g_memdup2(&block, sizeof block));
    workload->live_bytes += block.bytes;
    workload->peak_bytes = MAX(workload->peak_bytes, workload->live_bytes);
    return true;
}

/* The name of the block at an address, which stops being live; HP_NO_NAME if there is none. */
static uint32_t leave(struct workload *workload, guint64 address)
{
    const struct live_block *block = g_hash_table_lookup(workload->live, &address);
    if (!block) {
        workload_note(workload, NOTE_STRANGER);
        return HP_NO_NAME;
    }
    uint32_t name = block->name;
    workload->live_bytes -= block->bytes;
    g_hash_table_remove(workload->live, &address);
    return name;
}

static bool round_up_alignment(uint64_t *alignment)
{
    uint64_t power = 1;
    while (power && power < *alignment)
        power <<= 1;
    *alignment = power;
    return power != 0;
}

bool workload_allocated(struct workload *workload, struct hp_step step, guint64 address)
{
    guint64 bytes = step.code == HP_ALLOC    ? step.value[0]
                    : step.code == HP_ZEROED ? step.value[0] * step.value[1]
                                             : step.value[1];
    if (step.code == HP_ALIGNED && !hp_is_power_of_two(step.value[0])) {
        workload_note(workload, address ? NOTE_ROUNDED_ALIGNMENT : NOTE_REFUSED_ALIGNMENT);
        if (!address)
            return true;
        if (!round_up_alignment(&step.value[0]))
            return hp_refuse(&workload->error, workload->line,
                             "a block is handed out for an alignment that no address has");
    }
    step.result = take_name(workload);
    if (!add_step(workload, step))
        return false;
    /* The program went on without a refused block, and so does a heap that serves it. */
    return address ? enter(workload, address, bytes, step.result) : add_free(workload, step.result);
}

bool workload_released(struct workload *workload, guint64 address)
{
    uint32_t name = address ? leave(workload, address) : HP_NO_NAME;
    return name == HP_NO_NAME || add_free(workload, name);
}

bool workload_resized(struct workload *workload, guint64 from, guint64 bytes, guint64 to)
{
    const struct live_block *block = g_hash_table_lookup(workload->live, &from);
    if (!block || !bytes) {
        struct hp_step step = {.code = HP_ALLOC, .value = {bytes}};
        return workload_released(workload, from) && (!to || workload_allocated(workload, step, to));
    }
    uint32_t name = block->name;
    struct hp_step step = {.code = HP_RESIZE, .value = {name, bytes}, .result = name};
    return add_step(workload, step) && (!to || enter(workload, to, bytes, leave(workload, from)));
}

bool workload_is_live(const struct workload *workload, guint64 address)
{
    return g_hash_table_contains(workload->live, &address);
}

bool workload_has_longer_address(const struct workload *workload, guint64 digits)
{
    GHashTableIter blocks;
    g_hash_table_iter_init(&blocks, workload->live);
    for (gpointer address; g_hash_table_iter_next(&blocks, &address, NULL);)
        for (guint64 start = *(guint64 *)address >> 4; start; start >>= 4)
            if (start == digits)
                return true;
    return false;
}

guint64 workload_stand_in(struct workload *workload)
{
    guint64 address;
    do
        address = G_MAXUINT64 - workload->stand_ins++;
    while (workload_is_live(workload, address));
    return address;
}

guint64 workload_set_aside(struct workload *workload, guint64 address)
{
    struct live_block *block = g_hash_table_lookup(workload->live, &address);
    g_hash_table_steal(workload->live, &address);
    block->address = workload_stand_in(workload);
    g_hash_table_add(workload->live, block);
    return block->address;
}

void workload_note(struct workload *workload, enum note_kind kind)
{
    note_add(&workload->notes[kind], workload->line);
}
