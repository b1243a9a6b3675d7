#include "cli/import/pairing.h"

#define MOST_WAITING 1024 /* each stands for a thread */
#define VALLOC_ALIGNMENT 4096
#define NOWHERE G_MAXUINT

struct waiter {
    enum {
        FOR_RESULT,
        FOR_REPEAT, /* is done, but has yet to print `repeat` */
        LEFT_OUT    /* its result is to be dropped */
    } state;
    struct call call;
    struct result repeat;
    uint32_t line;
    bool overtaken; /* by another thread's request */
};

void pairing_init(struct pairing *pairing, struct workload *workload)
{
    *pairing = (struct pairing){.workload = workload,
                                .waiting = g_array_new(FALSE, FALSE, sizeof(struct waiter))};
}

void pairing_clear(struct pairing *pairing)
{
    g_array_unref(pairing->waiting);
}

static struct waiter *waiter_at(const struct pairing *pairing, guint at)
{
    return &g_array_index(pairing->waiting, struct waiter, at);
}

static struct waiter take_waiter(struct pairing *pairing, guint at)
{
    struct waiter waiter = *waiter_at(pairing, at);
    g_array_remove_index(pairing->waiting, at);
    return waiter;
}

static void give_up_on_oldest(struct pairing *pairing)
{
    struct waiter waiter = take_waiter(pairing, 0);
    if (waiter.state == FOR_RESULT && waiter.call.kind != CALL_ASKS_SIZE)
        note_add(&pairing->workload->notes[NOTE_NO_RESULT], waiter.line);
}

static void add_waiter(struct pairing *pairing, struct waiter waiter)
{
    if (pairing->waiting->len == MOST_WAITING)
        give_up_on_oldest(pairing);
    waiter.line = pairing->workload->line;
    g_array_append_val(pairing->waiting, waiter);
}

static bool fits(const struct waiter *waiter, struct result result)
{
    const struct call *call = &waiter->call;
    if (waiter->state == FOR_REPEAT)
        return result.value == waiter->repeat.value &&
               result.is_address == waiter->repeat.is_address;
    if (call->kind == CALL_ASKS_SIZE)
        return !result.is_address;
    if (!result.is_address)
        return !result.value && (call_aligns(call) || call_total_bytes(call) > G_MAXUINT32 ||
                                 (call_resizes(call) && !call_total_bytes(call)));
    if (result.value && call_aligns(call) && hp_is_power_of_two(call->alignment))
        return result.value % call->alignment == 0;
    return !result.value || !call_is_doomed(call);
}

/* A resize that still waits may have given its block's address up already. */
static void make_way(struct pairing *pairing, guint64 address)
{
    for (guint at = 0; address && at < pairing->waiting->len; at++) {
        struct waiter *waiter = waiter_at(pairing, at);
        if (waiter->state == FOR_RESULT && call_resizes(&waiter->call) &&
            waiter->call.address == address && workload_is_live(pairing->workload, address))
            waiter->call.address = workload_set_aside(pairing->workload, address);
    }
}

static bool finish(struct pairing *pairing, guint at, struct result result)
{
    struct waiter waiter = take_waiter(pairing, at);
    const struct call *call = &waiter.call;
    if (waiter.state == FOR_REPEAT || call->kind == CALL_ASKS_SIZE)
        return true;
    if (call->kind == CALL_RESIZES_AND_REPEATS && result.is_address)
        add_waiter(pairing, (struct waiter){.state = FOR_REPEAT, .repeat = result});
    if (waiter.state == LEFT_OUT)
        return true;
    make_way(pairing, result.value);
    if (call_resizes(call))
        return workload_resized(pairing->workload, call->address, call_total_bytes(call),
                                result.value);
    struct hp_step step = {.code = HP_ALLOC, .value = {call->bytes}};
    if (call->kind == CALL_ZEROES)
        step = (struct hp_step){.code = HP_ZEROED, .value = {call->count, call->bytes}};
    else if (call_aligns(call))
        step = (struct hp_step){.code = HP_ALIGNED, .value = {call->alignment, call->bytes}};
    return workload_allocated(pairing->workload, step, result.value);
}

static guint just_called_at(const struct pairing *pairing)
{
    return pairing->just_called ? pairing->waiting->len - 1 : NOWHERE;
}

/* For when something other than a result follows the last call. */
static bool settle_silent_failure(struct pairing *pairing)
{
    guint last = just_called_at(pairing);
    uint32_t line = pairing->workload->line;
    pairing->just_called = false;
    if (last == NOWHERE || !call_may_fail_silently(&waiter_at(pairing, last)->call))
        return true;
    pairing->workload->line = waiter_at(pairing, last)->line;
    bool finished = finish(pairing, last, (struct result){0});
    pairing->workload->line = line;
    return finished;
}

/* Older valgrinds serve a realloc of NULL by a call of malloc, and one to 0 bytes by free. */
static void settle_handover(struct pairing *pairing, const struct call *next)
{
    for (guint at = pairing->waiting->len; at--;) {
        struct waiter *waiter = waiter_at(pairing, at);
        const struct call *call = &waiter->call;
        if (waiter->state != FOR_RESULT || !call_resizes(call))
            continue;
        if (next->kind == CALL_ALLOCATES && !call->address &&
            next->bytes == call_total_bytes(call)) {
            pairing->handed_over = true;
            pairing->handed_bytes = next->bytes;
            take_waiter(pairing, at);
            return;
        }
        if (next->kind == CALL_RELEASES && call->address && call->address == next->address &&
            !call_total_bytes(call)) {
            *waiter = (struct waiter){.state = FOR_REPEAT};
            return;
        }
    }
}

/* A program that uses a block has returned from the call that gave it. */
static void forget_repeat(struct pairing *pairing, guint64 address)
{
    for (guint at = pairing->waiting->len; address && at--;)
        if (waiter_at(pairing, at)->state == FOR_REPEAT &&
            waiter_at(pairing, at)->repeat.value == address)
            take_waiter(pairing, at);
}

static void note_overtaken(struct pairing *pairing)
{
    for (guint at = pairing->waiting->len; at--;) {
        struct waiter *waiter = waiter_at(pairing, at);
        if (waiter->state != FOR_RESULT || waiter->call.kind == CALL_ASKS_SIZE)
            continue;
        if (!waiter->overtaken)
            note_add(&pairing->workload->notes[NOTE_INTERLEAVED], waiter->line);
        waiter->overtaken = true;
    }
}

bool pairing_call(struct pairing *pairing, const struct call *call)
{
    if (!settle_silent_failure(pairing))
        return false;
    settle_handover(pairing, call);
    forget_repeat(pairing, call->address);
    if (call->kind == CALL_RELEASES)
        return workload_released(pairing->workload, call->address);
    if (call->kind == CALL_REPORTS)
        return true;
    if (call->kind == CALL_ASKS_SIZE && !call->address)
        return true;
    if (call->kind != CALL_ASKS_SIZE)
        note_overtaken(pairing);
    add_waiter(pairing, (struct waiter){.call = *call});
    pairing->just_called = true;
    return true;
}

static bool is_same_request(const struct waiter *one, const struct waiter *other)
{
    const struct call *first = &one->call;
    const struct call *second = &other->call;
    return one->state == other->state && first->kind == second->kind &&
           first->address == second->address && first->count == second->count &&
           first->bytes == second->bytes && first->alignment == second->alignment;
}

/* A block whose resize is left out ends here, as its address may be handed out again. */
static bool leave_out_all_that_fit(struct pairing *pairing, struct result result)
{
    for (guint at = 0; at < pairing->waiting->len; at++) {
        struct waiter *waiter = waiter_at(pairing, at);
        if (waiter->state != FOR_RESULT || waiter->call.kind == CALL_ASKS_SIZE ||
            !fits(waiter, result))
            continue;
        waiter->state = LEFT_OUT;
        note_add(&pairing->workload->notes[NOTE_UNPAIRED], waiter->line);
        if (!workload_released(pairing->workload, waiter->call.address))
            return false;
    }
    return true;
}

static bool take_result_with_no_call(struct pairing *pairing, struct result result)
{
    struct workload *workload = pairing->workload;
    struct hp_step step = {.code = HP_ALIGNED, .value = {VALLOC_ALIGNMENT, 1}};
    if (!result.value) {
        /* A bare 0 may be the size of NULL. */
        if (result.is_address)
            workload_note(workload, NOTE_NO_CALL);
        return true;
    }
    if (result.is_address && result.value % VALLOC_ALIGNMENT == 0) {
        workload_note(workload, NOTE_VALLOC);
    } else if (result.is_address && pairing->handed_over) {
        /* So that malloc was another thread's, and this is the realloc's own result. */
        pairing->handed_over = false;
        step = (struct hp_step){.code = HP_ALLOC, .value = {pairing->handed_bytes}};
        workload_note(workload, NOTE_INTERLEAVED);
    } else {
        return hp_refuse(&workload->error, workload->line,
                         "expected a call before the result: the log has lost a line");
    }
    make_way(pairing, result.value);
    return workload_allocated(workload, step, result.value);
}

bool pairing_result(struct pairing *pairing, struct result result)
{
    guint last = just_called_at(pairing);
    guint repeats = NOWHERE;
    guint chosen = NOWHERE;
    bool ambiguous = false;
    for (guint at = 0; at < pairing->waiting->len; at++) {
        const struct waiter *waiter = waiter_at(pairing, at);
        if (!fits(waiter, result))
            continue;
        if (waiter->state == FOR_REPEAT) {
            repeats = at;
            continue;
        }
        ambiguous |= chosen != NOWHERE && !is_same_request(waiter, waiter_at(pairing, chosen));
        chosen = at;
    }
    bool follows_its_call = last != NOWHERE && chosen == last;
    if (repeats != NOWHERE && (result.value || !follows_its_call)) {
        pairing->just_called = false;
        return finish(pairing, repeats, result);
    }
    if (chosen == NOWHERE && last != NOWHERE && !call_is_doomed(&waiter_at(pairing, last)->call))
        chosen = last; /* A log that was edited need not have aligned addresses. */
    if (chosen == last)
        pairing->just_called = false;
    else if (!settle_silent_failure(pairing))
        return false;
    if (chosen == NOWHERE)
        return take_result_with_no_call(pairing, result);
    if (ambiguous && !follows_its_call && !leave_out_all_that_fit(pairing, result))
        return false;
    return finish(pairing, chosen, result);
}

bool pairing_cut_address(struct pairing *pairing)
{
    guint last = just_called_at(pairing);
    if (last == NOWHERE || call_is_doomed(&waiter_at(pairing, last)->call)) {
        workload_note(pairing->workload, NOTE_CUT_CALL);
        return true;
    }
    /* No line follows, so all that matters of the address is that there is one. */
    pairing->just_called = false;
    return finish(pairing, last, (struct result){.value = workload_stand_in(pairing->workload)});
}

bool pairing_end(struct pairing *pairing, bool is_cut)
{
    guint last = just_called_at(pairing);
    bool may_have_been_served =
        is_cut && last != NOWHERE && !call_is_doomed(&waiter_at(pairing, last)->call);
    if (!may_have_been_served && !settle_silent_failure(pairing))
        return false;
    while (pairing->waiting->len)
        give_up_on_oldest(pairing);
    return true;
}
