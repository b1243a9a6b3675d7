# shellcheck shell=sh
# Helpers that record real programs, for bench/trace.c.
# shellcheck source=bench/allocators_lib.sh
. "$(dirname "$0")/allocators_lib.sh"

# record NAME COMMAND...: makes the script NAME.hps, and from it NAME.calls. The user's own
# variables and settings would change what the program does.
record() {
    trace=$work/$1
    shift
    env -i PATH=/usr/bin:/bin HOME="$work" PYTHONMALLOC=malloc PYTHONHASHSEED=0 \
        valgrind --trace-malloc=yes --log-file="$trace.log" "$@" >/dev/null
    "$root/build/heapproof" import "$trace.log" --plain --script "$trace.hps" >"$trace.notes" 2>&1
    awk '$3 == "alloc" { if (!($1 in slot)) slot[$1] = slots++; print slot[$1], $4 }
        $1 == "free" { print slot[$2], -1 }' "$trace.hps" >"$trace.calls"
}

# describe NAME: its calls, the most blocks that are live at once, and the most KiB.
describe() {
    awk '$2 < 0 { blocks--; bytes -= size[$1]; next } { blocks++; bytes += size[$1] = $2 }
        blocks > most_blocks { most_blocks = blocks } bytes > most_bytes { most_bytes = bytes }
        END { printf "%d | %d | %d\n", NR, most_blocks, most_bytes / 1024 }' "$1.calls"
}
