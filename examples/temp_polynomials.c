/* Polynomial arithmetic on a Forth-like stack. Every result comes from a pool of 16 slots, and
 * nothing is ever released.
 *
 *     cc -Ialloc examples/temp_polynomials.c alloc/temp_pool.c && ./a.out */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "temp_pool.h"

#define TERMS 51

struct polynomial {
    int64_t coefficient[TERMS];
};

static void *stack_items[32], *saved_items[8];
static struct temp_stack stack, saved;
static TEMP_STORAGE polynomials;
static unsigned char arena[TEMP_ARENA_BYTES(TEMP_DEFAULT_SLOTS, sizeof(struct polynomial))];
static size_t results;

static void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "temp_polynomials: expected %s\n", what);
    exit(EXIT_FAILURE);
}

static void push(struct polynomial *value)
{
    require(temp_protect(&stack, value) == TEMP_OK, "room on the stack");
}

static struct polynomial *pop(void)
{
    require(temp_release(&stack, 1) == TEMP_OK, "an operand");
    return stack.items[stack.depth];
}

/* Call this while the operands are still on the stack, or one of them might be handed out. */
static struct polynomial *fresh(void)
{
    struct temp_result taken = temp_take(&polynomials.pool);
    require(taken.status == TEMP_OK, "a free slot");
    struct polynomial *value = taken.slot;
    *value = (struct polynomial){{0}};
    results++;
    return value;
}

/* ( -- a + bx ) */
static void linear(int64_t a, int64_t b)
{
    struct polynomial *value = fresh();
    value->coefficient[0] = a;
    value->coefficient[1] = b;
    push(value);
}

/* ( p q -- p - q ) */
static void subtract(void)
{
    struct polynomial *difference = fresh();
    const struct polynomial *q = pop(), *p = pop();
    for (int n = 0; n < TERMS; n++)
        difference->coefficient[n] = p->coefficient[n] - q->coefficient[n];
    push(difference);
}

/* ( p q -- pq ), without the terms above x^50 */
static void multiply(void)
{
    struct polynomial *product = fresh();
    const struct polynomial *q = pop(), *p = pop();
    for (int i = 0; i < TERMS; i++)
        for (int j = 0; i + j < TERMS; j++)
            product->coefficient[i + j] += p->coefficient[i] * q->coefficient[j];
    push(product);
}

/* ( p -- p^n ). Only a C variable holds p, so the auxiliary stack has to protect it. */
static void power(int n)
{
    struct polynomial *base = pop();
    require(temp_protect(&saved, base) == TEMP_OK, "room on the auxiliary stack");
    linear(1, 0);
    while (n--) {
        push(base);
        multiply();
    }
    temp_release(&saved, 1);
}

/* ( -- T ), Chebyshev's polynomial, by T(n + 1) = 2x T(n) - T(n - 1) */
static void chebyshev(int n)
{
    linear(0, 1); /* T(-1) */
    linear(1, 0);
    while (n--) {
        struct polynomial *latest = pop(), *earlier = pop();
        require(temp_protect(&saved, earlier) == TEMP_OK, "room on the auxiliary stack");
        push(latest);
        push(latest);
        linear(0, 2);
        multiply();
        push(earlier);
        temp_release(&saved, 1);
        subtract();
    }
    struct polynomial *last = pop();
    pop();
    push(last);
}

static void print(const char *name, const struct polynomial *value)
{
    printf("%s =", name);
    for (int n = 0; n < TERMS; n++) {
        if (value->coefficient[n])
            printf(" %+" PRId64, value->coefficient[n]);
        if (value->coefficient[n] && n)
            printf("x^%d", n);
    }
    printf("\n");
}

static void check_binomials(const struct polynomial *value, int n)
{
    int64_t binomial = 1;
    for (int k = 0; k < TERMS; k++) {
        require(value->coefficient[k] == binomial, "the binomial coefficients");
        binomial = binomial * (n - k) / (k + 1);
    }
}

/* By the closed form, in which each coefficient follows from the one two places above. */
static void check_chebyshev(const struct polynomial *value, int n)
{
    struct polynomial expected = {{0}};
    expected.coefficient[n] = INT64_C(1) << (n - 1);
    for (int k = n - 2; k >= 0; k -= 2)
        expected.coefficient[k] =
            -expected.coefficient[k + 2] * (k + 2) * (k + 1) / (n * n - k * k);
    for (int k = 0; k < TERMS; k++)
        require(value->coefficient[k] == expected.coefficient[k], "Chebyshev's coefficients");
}

int main(void)
{
    temp_stack_init(&stack, stack_items, sizeof stack_items / sizeof *stack_items);
    temp_stack_init(&saved, saved_items, sizeof saved_items / sizeof *saved_items);
    require(TEMP_INIT(&polynomials, &stack, sizeof(struct polynomial)) == TEMP_OK &&
                temp_lay_out(&polynomials.pool, arena, sizeof arena) == TEMP_OK,
            "a pool");
    temp_set_auxiliary(&polynomials.pool, &saved);

    /* The first result waits on the stack, through every collection that the second needs. */
    linear(1, 1);
    power(20);
    chebyshev(20);
    const struct polynomial *second = pop(), *first = pop();
    print("(1 + x)^20", first);
    print("T20", second);
    check_binomials(first, 20);
    check_chebyshev(second, 20);
    printf("%zu results in %zu slots\n", results, polynomials.pool.count);

    for (int n = 0; n < TEMP_DEFAULT_SLOTS; n++)
        linear(n, 1);
    require(temp_take(&polynomials.pool).status == TEMP_EXHAUSTED, "16 live results to fill it");
    temp_reset(&stack);
    temp_collect(&polynomials.pool);
    struct temp_report report = temp_check(&polynomials.pool);
    require(report.broken == TEMP_SOUND && report.free == TEMP_DEFAULT_SLOTS, "an empty pool");
    return EXIT_SUCCESS;
}
