#!/bin/sh
# Two jobs against one, memory through a campaign, and a long trace against a short one. This needs
# two idle cores.
set -eu
cd "$(dirname "$0")/.."
out=build/bench/campaigns
rm -rf "$out"
mkdir -p "$out"

# rate ENGINE JOBS SEED: steps a second. Each run starts from the same corpus.
rate() {
    rm -rf "$out/run"
    build/heapproof fuzz ring --engine "$1" --jobs "$2" --time 20 --seed "$3" --corpus "$out/warm/corpus/ring" \
        --out "$out/run" >/dev/null 2>&1
    jq '.campaigns[0] | .steps / .seconds' "$out/run/results.json"
}

resident_mib() {
    ps -o rss= -p "$(pgrep -f "^$PWD/$out/warm/.work/libfuzzer")" | awk '{ printf "%.0f", $1 / 1024 }'
}

build/heapproof fuzz ring --time 65 --seed 1 --out "$out/warm" >/dev/null 2>&1 &
sleep 20
early=$(resident_mib)
sleep 40
echo "Memory of a libFuzzer job: $early MiB after 20 s, $(resident_mib) MiB after 60 s."
wait

# A step's cost depends on the inputs that a run happens on, so one pair of runs says little.
printf '\n| Engine | Two jobs against one | least | most |\n| --- | --- | --- | --- |\n'
for engine in libfuzzer afl; do
    for seed in 1 2 3 4 5; do
        echo "$(rate "$engine" 2 "$seed") $(rate "$engine" 1 "$seed")"
    done | awk '{ print $1 / $2 }' | sort -n | awk -v engine="$engine" '{ ratio[NR] = $1 }
        END { printf "| %s | %.2f | %.2f | %.2f |\n", engine, ratio[3], ratio[1], ratio[5] }'
done

# timed COMMAND...: its seconds and the most memory that any of its processes had.
timed() {
    env time -o "$out/time" -f '%e %M' "$@" >/dev/null 2>&1
    awk '{ printf "%.2f s, %.0f MiB", $1, $2 / 1024 }' "$out/time"
}

printf '\n| Operations | Import | Replay, with the build | Each checked step |\n| --- | --- | --- | --- |\n'
for count in 100000 1000000; do
    awk -v count="$count" 'BEGIN { print "= Start"; for (at = 0; at < count; at++) {
        slot = 4096 * (1 + int(rand() * 400))
        if (live[slot]) printf "- 0x%x\n", slot; else printf "+ 0x%x 0x%x\n", slot, 8 + rand() * 505
        live[slot] = !live[slot] } }' >"$out/trace.log"
    echo "| $count | $(timed build/heapproof import "$out/trace.log" --out "$out") |" \
        "$(timed build/heapproof replay ring --script "$out/trace.hps" --out "$out/run") |" \
        "$(jq '.campaigns[0] | .seconds / .steps * 1e7 | round / 10' "$out/run/results.json") µs |"
done
