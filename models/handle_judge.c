#include "models/handle_judge.h"

enum {
    RELEASED,
    PURGED,
    MOVABLE,
    LOCKED
};

/* From and to are in bytes. */
struct record {
    uint64_t from;
    uint64_t to;
    uint32_t bytes;
    uint32_t state;
    uint32_t marks;
};

uint32_t *handle_table_cell(const struct handle_model *model, uint32_t index)
{
    uint64_t entry = model->address + model->bytes - (uint64_t)MODEL_ENTRY * (index / 4 + 1);
    return (uint32_t *)(uintptr_t)entry + index % 4;
}

static struct record record_of(const struct handle_model *model, uint32_t handle)
{
    const uint32_t *cells = handle_table_cell(model, 4 * (handle - 1));
    struct record record = {(uint64_t)cells[0] * MODEL_WORD, 0, cells[1], cells[2], cells[3]};
    record.to = record.from;
    if (record.state >= MOVABLE)
        record.to += record.bytes ? ((uint64_t)record.bytes + 7) / 8 * 8 : MODEL_WORD;
    return record;
}

static const char *judge_alone(const struct handle_model *model, struct record record)
{
    if (record.state > LOCKED)
        return "bad state";
    if (record.marks >> 9 || (record.state == RELEASED && record.marks))
        return "bad marks";
    if (record.state < MOVABLE && (record.from || record.bytes))
        return "bad place";
    return record.to + (uint64_t)MODEL_ENTRY * model->entries > model->bytes ? "bad place" : NULL;
}

static const char *judge_in_company(const struct handle_model *model, struct record record)
{
    uint32_t owners = 0;
    uint32_t supports = record.from == 0;
    for (uint32_t handle = 1; handle <= model->entries; handle++) {
        struct record other = record_of(model, handle);
        owners += other.from <= record.from && record.from < other.to;
        supports += other.to == record.from;
    }
    if (record.state >= MOVABLE && owners > 1)
        return "pieces overlap";
    return record.state == MOVABLE && !supports ? "hole below" : NULL;
}

struct handle_verdict handle_judge(const struct handle_model *model, uint32_t latest)
{
    uint64_t used = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t handle = 1; handle <= model->entries; handle++) {
            struct record record = record_of(model, handle);
            const char *wrong = pass ? judge_in_company(model, record) : judge_alone(model, record);
            if (wrong)
                return (struct handle_verdict){wrong, handle, 0};
            used += pass ? MODEL_ENTRY : record.to - record.from;
        }
    }
    if (model->entries && record_of(model, model->entries).state == RELEASED)
        return (struct handle_verdict){"table too long", model->entries, 0};
    if (latest > model->entries || (latest && record_of(model, latest).state != RELEASED))
        return (struct handle_verdict){"bad latest", latest, 0};
    return (struct handle_verdict){NULL, 0, used};
}
