/* Holds what a boundary-tag heap answers against what its model predicts. */
#ifndef HP_TAG_ORACLE_H
#define HP_TAG_ORACLE_H

#include "models/shared/tag_model.h"
#include "tag_heap.h"

struct tag_oracle {
    struct tag_model model;
    const void *control; /* the heap's control structure */
    size_t control_bytes;
    int32_t *used;   /* in it */
    int32_t *anchor; /* in it, or NULL */
    bool has_misuse_handler;
};

extern struct tag_oracle tag_oracle;

void tag_oracle_on_misuse(void *context, enum tag_status status, const void *pointer);
const char *tag_status_name(enum tag_status status);

/* Before a call: what it must answer. `pointer` is what it is given, if anything. */
void tag_predict(struct model_answer answer, const void *pointer);
/* After it. A call that was to fail must have changed nothing. These return whether it was misuse,
 * and the block. */
bool tag_expect_status(enum tag_status status);
void *tag_expect_result(struct tag_result result);
void tag_expect_usable_size(size_t bytes);
uint64_t tag_predicted_usable_size(void);
/* For hp_turns_start. */
void tag_copy_model(void);

/* NULL if the walker finds the heap sound, else its words. */
const char *tag_expect_report(struct tag_report report);
void tag_expect_statistics(struct tag_statistics statistics);
/* Room for the whole list and one more entry, all set to values that no list holds. */
struct tag_span *tag_list_room(void);
void tag_expect_list(enum tag_direction direction, size_t capacity, size_t length);

uint32_t *tag_metadata_cell(uint32_t index);
void tag_expect_judgement(struct tag_report report);

#endif
