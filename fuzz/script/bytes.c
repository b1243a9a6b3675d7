#include "fuzz/script/bytes.h"

#define MAX_NUMBER_BYTES 10
#define MAX_RECORD_BYTES (1 + MAX_NUMBER_BYTES + HP_MAX_OPERANDS * (1 + MAX_NUMBER_BYTES))

struct record {
    uint8_t bytes[MAX_RECORD_BYTES];
    size_t length;
};

static void put(struct record *record, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        record->bytes[record->length++] = (uint8_t)(number | 0x80);
    record->bytes[record->length++] = (uint8_t)number;
}

static bool emit(const struct record *record, uint8_t *bytes, size_t *length, size_t room)
{
    if (record->length > room - *length)
        return false;
    for (size_t at = 0; at < record->length; at++)
        bytes[(*length)++] = record->bytes[at];
    return true;
}

size_t hp_encode(const struct hp_dialect *dialect, const struct hp_program *program, uint8_t *bytes,
                 size_t room)
{
    size_t length = 0;
    struct record record = {{HP_MAGIC}, 1};
    put(&record, HP_FORMAT);
    put(&record, program->arena.bytes);
    put(&record, program->arena.offset);
    put(&record, program->arena.dirt);
    put(&record, program->arena.reserve);
    for (size_t index = 0; emit(&record, bytes, &length, room) && index < program->count; index++) {
        const struct hp_step *step = &program->steps[index];
        const struct hp_operation *operation = &dialect->operations[step->code];
        record.length = 0;
        put(&record, step->code);
        for (size_t at = 0; operation->operands[at]; at++) {
            if (operation->operands[at] == HP_SIZE)
                put(&record, step->base[at]);
            put(&record, step->value[at]);
        }
        if (hp_assigns(operation))
            put(&record, step->result);
    }
    return length;
}

struct reader {
    const uint8_t *next;
    const uint8_t *end;
    bool bad;
};

/* Each number has one spelling, so that bytes and scripts correspond one to one. */
static uint64_t take(struct reader *reader, uint64_t most)
{
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && reader->next < reader->end; shift += 7) {
        uint8_t byte = *reader->next++;
        if ((shift > 0 && byte == 0) || (shift == 63 && byte > 1))
            break;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte & 0x80)
            continue;
        if (number > most)
            break;
        return number;
    }
    reader->bad = true;
    return 0;
}

static bool take_step(const struct hp_dialect *dialect, struct reader *reader,
                      struct hp_program *program)
{
    struct hp_step step = {.code = (uint8_t)take(reader, HP_CODE_COUNT - 1)};
    const struct hp_operation *operation = &dialect->operations[step.code];
    for (size_t at = 0; operation->operands[at]; at++) {
        char kind = operation->operands[at];
        if (kind == HP_SIZE)
            step.base[at] = (uint8_t)take(reader, HP_BASE_COUNT - 1);
        step.value[at] =
            take(reader, kind == HP_SIZE || kind == HP_ALIGNMENT ? UINT64_MAX : UINT32_MAX);
        if (kind == HP_BLOCK && step.value[at] >= program->name_count)
            return false;
        if (step.base[at] != hp_proper_base(step.base[at], step.value[at]))
            return false;
    }
    if (hp_assigns(operation))
        step.result = (uint32_t)take(reader, program->name_count);
    if (reader->bad || !operation->name[0] || program->count == HP_MAX_STEPS)
        return false;
    if (hp_assigns(operation) && step.result == program->name_count)
        program->name_count++;
    hp_program_append(program, step);
    return true;
}

bool hp_decode(const struct hp_dialect *dialect, const uint8_t *bytes, size_t length,
               struct hp_program *program, struct hp_error *error)
{
    hp_program_clear(program);
    if (length == 0 || bytes[0] != HP_MAGIC)
        return hp_refuse(error, 0, "not an engine input");
    struct reader reader = {bytes + 1, bytes + length, false};
    if (take(&reader, UINT64_MAX) != HP_FORMAT)
        return hp_refuse(error, 0, "an engine input of a format other than %d", HP_FORMAT);
    program->arena.bytes = take(&reader, HP_MAX_RANGE);
    program->arena.offset = (uint32_t)take(&reader, HP_MAX_OFFSET);
    program->arena.dirt = (uint32_t)take(&reader, HP_RANDOM_DIRT);
    program->arena.reserve = (uint32_t)take(&reader, hp_most_reserve(program->arena.bytes));
    if (reader.bad)
        return hp_refuse(error, 0, "the arena of this engine input is cut short or out of range");
    while (reader.next < reader.end)
        if (!take_step(dialect, &reader, program))
            return hp_refuse(error, 0, "step %zu of this engine input is cut short or unknown",
                             program->count + 1);
    return true;
}
