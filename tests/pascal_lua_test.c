// pkg-config: lua5.4
/* A real client: Lua runs on the Pascal heap, with the walker after every call. */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "pascal_heap.h"

#define FIRST_BYTES 4096

static const char churn[] = "local kept, length = {}, 0\n"
                            "for round = 1, 1500 do\n"
                            "  local row = {}\n"
                            "  for i = 1, round % 23 do row[i] = ('x'):rep(i * 3) .. round end\n"
                            "  row.name = ('row %d'):format(round)\n"
                            "  kept[round % 37 + 1] = row\n"
                            "  length = length + #table.concat(row, ',')\n"
                            "end\n"
                            "return length";

struct client {
    struct pascal_heap heap;
    _Alignas(8) unsigned char arena[1 << 20];
    size_t limit;
    unsigned long calls;
    unsigned long refusals;
};

static bool grant(void *context, void *end, size_t bytes)
{
    struct client *client = context;
    return bytes <= client->limit - (size_t)((unsigned char *)end - client->arena);
}

static void *move(struct client *client, void *block, size_t old_size, size_t new_size)
{
    void *moved = new_size ? pascal_new(&client->heap, new_size).block : NULL;
    if (new_size && !moved) {
        client->refusals++;
        return NULL;
    }
    if (moved && block)
        memcpy(moved, block, old_size < new_size ? old_size : new_size);
    if (block)
        assert_int_equal(pascal_dispose(&client->heap, block, old_size), TAG_OK);
    return moved;
}

static void *reallocate(void *context, void *block, size_t old_size, size_t new_size)
{
    struct client *client = context;
    void *moved = move(client, block, old_size, new_size);
    assert_int_equal(pascal_check(&client->heap).broken, TAG_SOUND);
    client->calls++;
    return moved;
}

static lua_Integer run(lua_State *lua, const char *script, int status)
{
    luaL_openlibs(lua);
    assert_int_equal(luaL_loadstring(lua, script), LUA_OK);
    assert_int_equal(lua_pcall(lua, 0, 1, 0), status);
    lua_Integer result = lua_tointeger(lua, -1);
    lua_close(lua);
    return result;
}

static lua_Integer run_on_heap(struct client *client, size_t limit, const char *script, int status)
{
    client->limit = limit;
    client->calls = client->refusals = 0;
    assert_int_equal(pascal_init(&client->heap, client->arena, FIRST_BYTES), TAG_OK);
    pascal_on_full(&client->heap, grant, client);
    lua_Integer result = run(lua_newstate(reallocate, client), script, status);

    struct tag_report report = pascal_check(&client->heap);
    size_t bytes = (size_t)((unsigned char *)pascal_end(&client->heap) - client->arena);
    assert_int_equal(report.broken, TAG_SOUND);
    assert_int_equal(report.used, 0);
    assert_int_equal(report.free, bytes - 3 * TAG_WORD_BYTES);
    assert_int_equal(pascal_list(&client->heap, TAG_FORWARD, NULL, 0), 2);
    assert_true(bytes > FIRST_BYTES);
    return result;
}

static struct client client;

static void churns_and_leaves_the_heap_whole(void **state)
{
    (void)state;
    lua_Integer on_libc = run(luaL_newstate(), churn, LUA_OK);
    assert_true(on_libc > 0);
    assert_int_equal(run_on_heap(&client, sizeof client.arena, churn, LUA_OK), on_libc);
    assert_true(client.calls > 50000);
}

static void survives_running_out_of_memory(void **state)
{
    (void)state;
    run_on_heap(&client, 96 * 1024, "local t = {} for i = 1, 1e9 do t[i] = {i} end", LUA_ERRMEM);
    assert_true(client.refusals > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(churns_and_leaves_the_heap_whole),
                                       cmocka_unit_test(survives_running_out_of_memory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
