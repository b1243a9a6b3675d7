#include "models/handle_model.h"

#include <string.h>

/* The movable pieces order[first] to order[end - 1], and the bytes that they may lie in. */
struct run {
    uint32_t first;
    uint32_t end;
    uint64_t bytes;
};

bool handle_model_is_ok(const char *status)
{
    return strcmp(status, "ok") == 0;
}

const char *handle_model_init(struct handle_model *model, uint64_t address, uint64_t bytes)
{
    uint64_t skipped = -address % MODEL_WORD;
    if (!address || bytes < skipped + MODEL_WORD + MODEL_ENTRY)
        return "arena too small";
    if (bytes - skipped >= MODEL_MOST_BYTES + MODEL_WORD)
        return "arena too large";
    model->address = address + skipped;
    model->bytes = (bytes - skipped) / MODEL_WORD * MODEL_WORD;
    handle_model_reset(model);
    return "ok";
}

void handle_model_reset(struct handle_model *model)
{
    model->entries = model->latest = model->pieces = 0;
}

struct model_handle handle_model_find(const struct handle_model *model, uint64_t handle)
{
    return handle && handle <= model->entries ? model->handles[handle] : (struct model_handle){0};
}

const char *handle_model_reach(const struct handle_model *model, uint64_t handle)
{
    struct model_handle found = handle_model_find(model, handle);
    return found.present ? "ok" : found.in_use ? "is purged" : "invalid";
}

uint32_t handle_model_next_handle(const struct handle_model *model)
{
    uint32_t handle = model->latest ? model->latest : 1;
    while (handle_model_find(model, handle).in_use)
        handle++;
    return handle;
}

static uint64_t rounded(uint64_t bytes)
{
    if (bytes > MODEL_MOST_BYTES)
        return 2 * MODEL_MOST_BYTES;
    return bytes ? (bytes + MODEL_WORD - 1) / MODEL_WORD * MODEL_WORD : MODEL_WORD;
}

static const struct model_handle *piece_at(const struct handle_model *model, uint32_t place)
{
    return &model->handles[model->order[place]];
}

static uint64_t end_below(const struct handle_model *model, uint32_t place)
{
    const struct model_handle *below = place ? piece_at(model, place - 1) : NULL;
    return below ? below->offset + rounded(below->bytes) : 0;
}

static uint32_t place_of(const struct handle_model *model, uint32_t handle)
{
    uint32_t place = 0;
    while (model->order[place] != handle)
        place++;
    return place;
}

static void compact(struct handle_model *model)
{
    for (uint32_t place = 0; place < model->pieces; place++)
        if (!piece_at(model, place)->locked)
            model->handles[model->order[place]].offset = end_below(model, place);
}

static void take_out(struct handle_model *model, uint32_t handle)
{
    for (uint32_t place = place_of(model, handle) + 1; place < model->pieces; place++)
        model->order[place - 1] = model->order[place];
    model->pieces--;
    model->handles[handle].present = false;
    model->handles[handle].offset = model->handles[handle].bytes = 0;
}

/* A run is named by its lid: the locked handle above it, or 0 for the table. */
static struct run run_under(const struct handle_model *model, uint32_t lid)
{
    struct run run;
    run.first = run.end = lid ? place_of(model, lid) : model->pieces;
    while (run.first && !piece_at(model, run.first - 1)->locked)
        run.first--;
    run.bytes = lid ? model->handles[lid].offset : model->bytes - MODEL_ENTRY * model->entries;
    run.bytes -= end_below(model, run.first);
    return run;
}

/* What the run could give `handle`, counting its own piece as free. */
static uint64_t room_under(const struct handle_model *model, uint32_t lid, uint32_t handle,
                           bool by_purging)
{
    struct run run = run_under(model, lid);
    for (uint32_t place = run.first; place < run.end; place++)
        if (model->order[place] != handle && !(by_purging && piece_at(model, place)->purgeable))
            run.bytes -= rounded(piece_at(model, place)->bytes);
    return run.bytes;
}

static void purge_lowest_handle(struct handle_model *model, uint32_t lid, uint32_t spared)
{
    struct run run = run_under(model, lid);
    uint32_t lowest = UINT32_MAX;
    for (uint32_t place = run.first; place < run.end; place++)
        if (piece_at(model, place)->purgeable && model->order[place] != spared &&
            model->order[place] < lowest)
            lowest = model->order[place];
    take_out(model, lowest);
    model->purges++;
}

static bool put_under(struct handle_model *model, uint32_t lid, uint32_t handle, uint64_t bytes,
                      bool by_purging)
{
    uint64_t entry = handle > model->entries ? MODEL_ENTRY : 0;
    uint64_t needed = rounded(bytes) + (lid ? 0 : entry);
    if (room_under(model, lid, handle, by_purging) < needed ||
        (lid && room_under(model, 0, 0, false) < entry))
        return false;
    while (room_under(model, lid, handle, false) < needed)
        purge_lowest_handle(model, lid, handle);
    if (entry)
        model->handles[++model->entries] = (struct model_handle){0};
    if (model->handles[handle].present)
        take_out(model, handle);
    uint32_t end = run_under(model, lid).end;
    for (uint32_t place = model->pieces++; place > end; place--)
        model->order[place] = model->order[place - 1];
    model->order[end] = handle;
    model->handles[handle].in_use = model->handles[handle].present = true;
    model->handles[handle].bytes = bytes;
    compact(model);
    return true;
}

static const char *put(struct handle_model *model, uint32_t home, uint32_t handle, uint64_t bytes)
{
    for (int by_purging = 0; by_purging <= 1; by_purging++) {
        if (put_under(model, home, handle, bytes, by_purging))
            return "ok";
        for (uint32_t lid = 0; lid <= model->entries; lid++)
            if ((!lid || model->handles[lid].locked) &&
                put_under(model, lid, handle, bytes, by_purging))
                return "ok";
    }
    return "no space";
}

uint64_t handle_model_used(const struct handle_model *model)
{
    uint64_t used = (uint64_t)MODEL_ENTRY * model->entries;
    for (uint32_t place = 0; place < model->pieces; place++)
        used += rounded(piece_at(model, place)->bytes);
    return used;
}

uint64_t handle_model_top_gap(const struct handle_model *model)
{
    return room_under(model, 0, 0, false);
}

const char *handle_model_new(struct handle_model *model, uint64_t bytes)
{
    const char *status = put(model, 0, handle_model_next_handle(model), bytes);
    if (handle_model_is_ok(status))
        model->latest = 0;
    return status;
}

const char *handle_model_release(struct handle_model *model, uint32_t handle)
{
    struct model_handle found = handle_model_find(model, handle);
    if (!found.in_use || found.locked)
        return found.locked ? "is locked" : "invalid";
    if (found.present)
        take_out(model, handle);
    compact(model);
    model->handles[handle] = (struct model_handle){0};
    while (model->entries && !model->handles[model->entries].in_use)
        model->entries--;
    model->latest = handle < model->entries ? handle : 0;
    return "ok";
}

const char *handle_model_resize(struct handle_model *model, uint32_t handle, uint64_t bytes)
{
    struct model_handle found = handle_model_find(model, handle);
    if (!found.present || found.locked)
        return found.locked ? "is locked" : handle_model_reach(model, handle);
    uint32_t above = place_of(model, handle);
    while (above < model->pieces && !piece_at(model, above)->locked)
        above++;
    return put(model, above < model->pieces ? model->order[above] : 0, handle, bytes);
}

const char *handle_model_refill(struct handle_model *model, uint32_t handle, uint64_t bytes)
{
    struct model_handle found = handle_model_find(model, handle);
    if (!found.in_use || found.present)
        return found.present ? "not purged" : "invalid";
    const char *status = put(model, 0, handle, bytes);
    if (handle_model_is_ok(status))
        model->handles[handle].purgeable = false;
    return status;
}

const char *handle_model_set_locked(struct handle_model *model, uint32_t handle, bool locked)
{
    if (handle_model_find(model, handle).present)
        model->handles[handle].locked = locked;
    compact(model);
    return handle_model_reach(model, handle);
}

const char *handle_model_mark(struct handle_model *model, uint32_t handle, bool purgeable,
                              uint8_t tag)
{
    if (!handle_model_find(model, handle).in_use)
        return "invalid";
    model->handles[handle].purgeable = purgeable;
    model->handles[handle].tag = tag;
    return "ok";
}
