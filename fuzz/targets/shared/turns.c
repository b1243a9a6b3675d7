#include "fuzz/targets/shared/turns.h"

#include <heapproof.h>

static struct {
    unsigned given, served;
    unsigned own[HP_TASKS]; /* from 1; 0 for none */
    void (*copy_model)(void);
} turns;

void hp_turns_start(void (*copy_model)(void))
{
    turns = (__typeof__(turns)){.copy_model = copy_model};
}

void hp_turn_take(void)
{
    if (!hp_overlap.is_on || turns.own[hp_overlap.task])
        return;
    turns.own[hp_overlap.task] = ++turns.given;
    turns.copy_model();
}

void hp_turn_lock(void)
{
    hp_turn_take();
    while (hp_overlap.is_on && turns.served + 1 < turns.own[hp_overlap.task] && hp_give_way())
        continue;
    hp_report_lock();
    turns.served = turns.own[hp_overlap.task];
    turns.own[hp_overlap.task] = 0;
}
