#!/bin/sh
# The processor time of a cold proof, against Z3's share of it. NAMES picks some of the allocators.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/build/bench/proof
rm -rf "$work"
mkdir -p "$work/bin"
cd "$work"
PATH=${HEAPPROOF_PROVERS:-$root/build/provers}/bin:$PATH

# A z3 that notes its time, and gets no variables from us. GNU time would drop the milliseconds.
ln -s "$(command -v z3)" bin/real-z3
cat >bin/z3 <<'END'
#!/bin/bash
TIMEFORMAT='%3U %3S'
{ time "${0%/*}/real-z3" "$@" 2>&3; } 3>&2 2>>"${0%/*}/times"
END
chmod +x bin/z3

# shellcheck disable=SC2086 # a list of names
HEAPPROOF_PROVERS=$work env time -o total -f '%U %S' \
    "$root/build/heapproof" prove ${NAMES:-} --no-cache --out out >log 2>&1 || { cat log && exit 1; }
echo '| Processor seconds of a cold proof | Of which in Z3 | Times that |'
echo '| --- | --- | --- |'
awk '{ seconds[FILENAME] += $1 + $2 } END { all = seconds["total"]; z3 = seconds["bin/times"]
    printf "| %.0f | %.0f | %.2f |\n", all, z3, all / z3 }' total bin/times
