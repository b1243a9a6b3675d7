#!/bin/sh
# The general-purpose allocators on mostly small blocks, and on traces of sqlite3 and git.
# shellcheck source=bench/traces_lib.sh
. "$(dirname "$0")/traces_lib.sh"

# Each awk has its own rand(), so this is Park and Miller's generator.
awk 'function below(bound) { state = state * 48271 % 2147483647; return int(state / 2147483647 * bound) }
    BEGIN { state = 1
        for (now = 0; now < 100000; now++) {
            count = split(ending[now], slots)
            for (at = 1; at <= count; at++) print slots[at], -1
            kind = below(100)
            print now, kind < 80 ? 8 + below(57) : kind < 97 ? 65 + below(192) : 257 + below(3840)
            kind = below(100)
            end = now + 1 + below(kind < 90 ? 200 : 5000)
            if (kind < 99) ending[end] = ending[end] " " now
        } }' >small.calls

record sqlite3 sqlite3 :memory: "
    create table t as with recursive n(i) as (select 1 union all select i + 1 from n where i < 10000)
        select i, printf('%.*c', i * 7919 % 200, 'x') || i as text from n;
    create index by_text on t(text);
    update t set text = upper(text) || i where i % 5 = 0;
    delete from t where i % 3 = 0;
    select length(text) / 10, count(*), max(text) from t group by 1;"

# 300 commits, each of which changes a few lines of one of 40 files.
git init -q -b main history
awk 'BEGIN { for (turn = 1; turn <= 300; turn++) {
    print "commit refs/heads/main\ncommitter a <a@example.org> " turn " +0000\ndata <<END\n" turn "\nEND"
    print "M 644 inline folder" turn % 5 "/file" turn % 40 "\ndata <<END"
    for (line = 1; line <= 50 + turn % 40 * 5; line++) print "line " line " is " int((turn + line * 37) / 400)
    print "END" } }' | git -C history fast-import --quiet
record git git -C history log --patch --stat

echo '| Workload | Calls | Most live blocks | Most live KiB |'
echo '| --- | --- | --- | --- |'
for workload in small sqlite3 git; do echo "| $workload | $(describe $workload) |"; done

# A span wider than the arena is that of a library with several mappings, and means nothing.
row() {
    printf '| %s |' "$1"
    shift
    compile gcc -O2 -o trace "$root/bench/trace.c" "$@"
    for calls in small.calls sqlite3.calls git.calls; do
        total=$(instructions ./trace $calls)
        echo "$total $(wc -l <$calls) $(./trace $calls)" | awk '{
            printf " %.1f | %s%s |", $1 / $2, ($4 > 65536 ? "" : $4), ($5 ? ", " $5 " refused" : "") }'
    done
    echo
}

printf '\n| Allocator | small: instructions | span, KiB | sqlite3: instructions | span, KiB | git: instructions | span, KiB |\n'
echo '| --- | --- | --- | --- | --- | --- | --- |'
built_in_rows pascal ring bins
bins_variant_rows
peer_rows
library_rows
