// pkg-config: sqlite3
/* SQLite with all of its memory in a ring heap.
 *
 *     cc -Ialloc examples/ring_sqlite.c alloc/ring_heap.c -lsqlite3 */
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

#include "ring_heap.h"

/* SQLite's hooks carry no context. It holds its own mutex around them. */
static struct ring_heap heap;
static unsigned char arena[2 << 20];

static void *allocate(int bytes)
{
    return ring_allocate(&heap, (size_t)bytes).block;
}

static void release(void *block)
{
    ring_free(&heap, block);
}

static void *resize(void *block, int bytes)
{
    return ring_resize(&heap, block, (size_t)bytes).block;
}

static int usable_size(void *block)
{
    return (int)ring_usable_size(&heap, block);
}

static int round_up(int bytes)
{
    return (bytes + 7) & ~7;
}

static void on_misuse(void *context, enum tag_status status, const void *pointer)
{
    (void)context;
    fprintf(stderr, "misuse %d of %p\n", (int)status, pointer);
    abort();
}

static int start(void *context)
{
    if (ring_init(&heap, arena, sizeof arena) != TAG_OK)
        return SQLITE_NOMEM;
    ring_on_misuse(&heap, on_misuse, context);
    return SQLITE_OK;
}

static void stop(void *context)
{
    (void)context;
}

static void expect(const char *what, long long wanted, long long seen)
{
    printf("%s: %lld\n", what, seen);
    if (seen != wanted || ring_check(&heap).broken != TAG_SOUND) {
        fprintf(stderr, "expected %lld, and a sound heap\n", wanted);
        exit(1);
    }
}

static long long query(sqlite3 *database, const char *sql)
{
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(database, sql, -1, &statement, NULL);
    long long answer =
        sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : -1;
    sqlite3_finalize(statement);
    return answer;
}

int main(void)
{
    sqlite3_mem_methods methods = {allocate, release, resize, usable_size,
                                   round_up, start,   stop,   NULL};
    sqlite3 *database = NULL;
    if (sqlite3_config(SQLITE_CONFIG_MALLOC, &methods) != SQLITE_OK ||
        sqlite3_open(":memory:", &database) != SQLITE_OK)
        return 1;
    expect(
        "status of loading 5000 rows", SQLITE_OK,
        sqlite3_exec(database,
                     "CREATE TABLE squares(n INTEGER PRIMARY KEY, square, label);"
                     "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up LIMIT 5000)"
                     "  INSERT INTO squares SELECT n, n * n, printf('%05d', n) FROM up;"
                     "CREATE INDEX by_square ON squares(square);",
                     NULL, NULL, NULL));
    expect("sum of the squares", 5000LL * 5001 * 10001 / 6,
           query(database, "SELECT sum(square) FROM squares"));
    expect("Pythagorean triples up to 100", 52,
           query(database, "SELECT count(*) FROM squares a, squares b, squares c WHERE a.n < b.n "
                           "AND b.n <= 100 AND c.n <= 100 AND c.square = a.square + b.square"));
    expect("length of all labels", 5000 * 6 - 1,
           query(database, "SELECT length(group_concat(label)) FROM squares"));
    expect("status of a blob larger than the heap", SQLITE_NOMEM,
           sqlite3_exec(database, "SELECT randomblob(3000000)", NULL, NULL, NULL));
    expect("rows after that", 5000, query(database, "SELECT count(*) FROM squares"));
    sqlite3_close(database);
    sqlite3_shutdown();
    struct tag_statistics statistics = ring_statistics(&heap);
    expect("bytes used after closing", 0, (long long)statistics.used);
    printf("peak: %zu bytes\n", statistics.peak);
    return statistics.peak == 0;
}
