#include "fuzz/targets/shared/tag_oracle.h"

#include <string.h>

#include "fuzz/harness/core/arena.h"
#include "fuzz/harness/core/exact.h"
#include "fuzz/harness/core/finding.h"
#include "fuzz/targets/shared/turns.h"
#include "models/shared/tag_judge.h"

struct tag_oracle tag_oracle;

static struct tag_model copies[HP_TASKS];

static struct call {
    struct model_answer answer;
    const void *pointer;
    unsigned handler_calls;
} calls[HP_TASKS];

static struct tag_span *list_room;

/* The model as the running call has left it. */
static const struct tag_model *own_model(void)
{
    return hp_overlap.is_on ? &copies[hp_overlap.task] : &tag_oracle.model;
}

static struct call *own_call(void)
{
    return &calls[hp_overlap.task];
}

static struct model_spans copy_of_spans(const struct model_spans *spans, struct model_spans room)
{
    for (room.count = 0; room.count < spans->count;)
        spans_insert(&room, room.count, spans->at[room.count]);
    return room;
}

void tag_copy_model(void)
{
    struct tag_model *copy = &copies[hp_overlap.task];
    struct model_spans live = copy_of_spans(&tag_oracle.model.live, copy->live);
    struct model_spans free = copy_of_spans(&tag_oracle.model.free, copy->free);
    *copy = tag_oracle.model;
    copy->live = live;
    copy->free = free;
}

static uint32_t *cells(void)
{
    return (uint32_t *)(uintptr_t)tag_oracle.model.address;
}

const char *tag_status_name(enum tag_status status)
{
    static const char *const names[] = {
        [TAG_OK] = MODEL_OK,
        [TAG_NO_SPACE] = MODEL_NO_SPACE,
        [TAG_ARENA_TOO_SMALL] = MODEL_TOO_SMALL,
        [TAG_ARENA_TOO_LARGE] = MODEL_TOO_LARGE,
        [TAG_BAD_ALIGNMENT] = MODEL_BAD_ALIGNMENT,
        [TAG_WILD_POINTER] = MODEL_WILD_POINTER,
        [TAG_NOT_IN_USE] = MODEL_NOT_IN_USE,
        [TAG_WRONG_SIZE] = MODEL_WRONG_SIZE,
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : "no status at all";
}

void tag_oracle_on_misuse(void *context, enum tag_status status, const void *pointer)
{
    own_call()->handler_calls++;
    hp_tell(HP_ON_MISUSE, NULL);
    hp_expect_status(own_call()->answer.status, tag_status_name(status));
    hp_expect(HP_RULE_MISUSE, "the handler gets its context and the pointer", true,
              context == &tag_oracle && pointer == own_call()->pointer);
}

void tag_predict(struct model_answer answer, const void *pointer)
{
    *own_call() = (struct call){answer, pointer, 0};
    hp_turn_take();
    if (answer.done)
        return;
    /* A refusal is counted in the control structure, which the statistics then show. */
    bool counted = strcmp(answer.status, MODEL_NO_SPACE) == 0;
    hp_arena_remember(tag_oracle.control, counted ? 0 : tag_oracle.control_bytes);
}

static void end_call(bool is_misuse)
{
    hp_expect(HP_RULE_MISUSE, "calls to the misuse handler",
              is_misuse && tag_oracle.has_misuse_handler, own_call()->handler_calls);
    if (!own_call()->answer.done)
        hp_arena_expect_unchanged();
}

bool tag_expect_status(enum tag_status status)
{
    hp_expect_status(own_call()->answer.status, tag_status_name(status));
    end_call(status >= TAG_WILD_POINTER);
    return status >= TAG_WILD_POINTER;
}

void *tag_expect_result(struct tag_result result)
{
    tag_expect_status(result.status);
    void *predicted = own_call()->answer.done ? cells() + 2 * (own_call()->answer.block + 1) : NULL;
    if (result.block != predicted) {
        hp_blame(result.block);
        hp_violation(HP_RULE_MODEL_RESULT, predicted ? hp_place(predicted) : "NULL",
                     result.block ? hp_place(result.block) : "NULL");
    }
    return result.block;
}

uint64_t tag_predicted_usable_size(void)
{
    uint64_t block = own_call()->answer.block;
    return block ? (tag_model_size_of(own_model(), block) - MODEL_TAG_WORDS) * MODEL_WORD : 0;
}

void tag_expect_usable_size(size_t bytes)
{
    end_call(!own_call()->answer.done);
    hp_expect(HP_RULE_MODEL_RESULT, "the usable size", tag_predicted_usable_size(), bytes);
}

static const char *rule_text(enum tag_rule rule)
{
    static const char *const texts[] = {
        [TAG_BAD_LOWER_BOUNDARY] = JUDGE_LOWER_BOUNDARY,
        [TAG_BAD_UPPER_BOUNDARY] = JUDGE_UPPER_BOUNDARY,
        [TAG_BAD_SIZE] = JUDGE_SIZE,
        [TAG_TAGS_DIFFER] = JUDGE_TAGS,
        [TAG_BAD_SEAL] = JUDGE_SEAL,
        [TAG_FREE_BLOCKS_TOUCH] = JUDGE_TOUCH,
        [TAG_BAD_LINK] = JUDGE_LINK,
        [TAG_LIST_DIFFERS] = JUDGE_LIST,
        [TAG_BAD_ANCHOR] = JUDGE_ANCHOR,
        [TAG_BAD_USED_COUNT] = JUDGE_USED,
    };
    return (size_t)rule < sizeof texts / sizeof *texts ? texts[rule] : "no rule at all";
}

static const char *located(const char *wrong, uint64_t word)
{
    return wrong ? hp_text("%s, at word %llu", wrong, (unsigned long long)word) : NULL;
}

const char *tag_expect_report(struct tag_report report)
{
    const struct tag_model *model = own_model();
    if (report.broken) {
        hp_blame(cells() + 2 * ((size_t)report.word + 1));
        return located(rule_text(report.broken), report.word);
    }
    hp_expect_totals((struct hp_totals){tag_model_total(&model->live) * MODEL_WORD,
                                        tag_model_total(&model->free) * MODEL_WORD},
                     (struct hp_totals){report.used, report.free});
    return NULL;
}

void tag_expect_statistics(struct tag_statistics statistics)
{
    const struct tag_model *model = own_model();
    uint64_t free = tag_model_total(&model->free);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.used",
              (model->top - MODEL_FIRST_BLOCK - free) * MODEL_WORD, statistics.used);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.free", free * MODEL_WORD, statistics.free);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.largest_free",
              tag_model_largest(&model->free) * MODEL_WORD, statistics.largest_free);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.peak", model->peak * MODEL_WORD, statistics.peak);
    hp_expect(HP_RULE_MODEL_TOTALS, "statistics.refusals", model->refusals, statistics.refusals);
}

struct tag_span *tag_list_room(void)
{
    const struct tag_model *model = &tag_oracle.model;
    static size_t capacity;
    if (capacity < model->free.count + 2) {
        capacity = 2 * model->free.count + 64;
        list_room = hp_reallocate(list_room, capacity, sizeof *list_room);
    }
    for (size_t entry = 0; entry < model->free.count + 2; entry++)
        list_room[entry] = (struct tag_span){-1, -1};
    return list_room;
}

void tag_expect_list(enum tag_direction direction, size_t capacity, size_t length)
{
    const struct tag_model *model = own_model();
    size_t head = model->free.count;
    size_t index = spans_starting_at(&model->free, model->anchor);
    size_t stored = capacity < head + 1 ? capacity : head + 1;
    hp_expect(HP_RULE_MODEL_ORDER, "entries in the free list", head + 1, length);
    for (size_t entry = 0; entry < stored; entry++) {
        struct model_span span = index == head ? (struct model_span){0, 0} : model->free.at[index];
        hp_expect(HP_RULE_MODEL_ORDER, "the next word in the free list", span.start,
                  (uint64_t)list_room[entry].block);
        hp_expect(HP_RULE_MODEL_ORDER, "the size of a listed block", span.size,
                  (uint64_t)list_room[entry].size);
        if (direction == TAG_FORWARD)
            index = index == head ? 0 : index + 1;
        else
            index = index == 0 ? head : index - 1;
    }
    hp_expect(HP_RULE_MODEL_ORDER, "entries stored past the end", 0, list_room[stored].block != -1);
}

uint32_t *tag_metadata_cell(uint32_t index)
{
    if (index < 2)
        return (uint32_t *)(index && tag_oracle.anchor ? tag_oracle.anchor : tag_oracle.used);
    return cells() + tag_meaningful_cell(&tag_oracle.model, index - 2);
}

void tag_expect_judgement(struct tag_report report)
{
    struct judgement judgement = tag_judge(&tag_oracle.model, cells(), (uint32_t)*tag_oracle.used,
                                           tag_oracle.anchor ? (uint32_t)*tag_oracle.anchor : 0);
    const char *judged = located(judgement.wrong, judgement.word);
    const char *walked = report.broken ? located(rule_text(report.broken), report.word) : NULL;
    hp_expect_verdict(judged, walked);
    if (!judged || !walked)
        return;
    if (strcmp(judged, walked) != 0)
        hp_violation(HP_RULE_DAMAGE_VERDICT, judged, walked);
    hp_expect(HP_RULE_DAMAGE_VERDICT, "the totals of an unsound heap", 0,
              report.used | report.free);
}
