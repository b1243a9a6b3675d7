#!/bin/sh
# What a user waits for: a real program's replay, an engine's start, and the refusal of a huge script.
# shellcheck source=bench/traces_lib.sh
. "$(dirname "$0")/traces_lib.sh"
heapproof=$root/build/heapproof

record python python3 -S -c 'import argparse, decimal, json, logging, random'
compile gcc -O2 -o trace "$root/bench/trace.c" "$root/bench/bare/libc.c"
"$heapproof" replay "$root/examples/adapters/glibc.c" --script python.hps --out out >log 2>&1
echo '| Trace | Calls | Most live blocks | Most live KiB | Seconds to replay | Seconds with no checks |'
echo '| --- | --- | --- | --- | --- | --- |'
echo "$(jq '.campaigns[0].seconds' out/results.json) $(wc -l <python.calls) $(fastest 3 ./trace python.calls)" |
    awk -v trace="$(describe python)" '{ printf "| python3 | %s | %.2f | %.3f |\n", trace, $1, $2 * $3 / 1e9 }'

HEAPPROOF_ROOT=$root HEAPPROOF_CACHE=${HEAPPROOF_CACHE:-$root/build/cache} \
    "$root/build/bench/find" --out out "$root/bench/bare/crooked.c" >starts 2>log
! grep missed starts || exit
printf '\n| Engine | Seconds from its start to a first finding, at most |\n| --- | --- |\n'
sort -k 2,2n starts | awk '{ most[$1] = $2 }
    END { printf "| libfuzzer | %.2f |\n| afl | %.2f |\n", most["libfuzzer"], most["afl"] }'

yes 'a = alloc 8' | head -n 10000001 >huge.hps
env time -q -o time -f '%e %M' "$heapproof" replay "$root/examples/adapters/glibc.c" --script huge.hps \
    --out out >log 2>&1 || :
grep -q 'more than the limit' log || { cat log && exit 1; }
awk -v bytes="$(wc -c <huge.hps)" '{ printf "\nTen million steps and one, in %.0f MiB of text: refused after %.2f s and %.0f MiB.\n",
    bytes / 1048576, $1, $2 / 1024 }' time
rm huge.hps
