# shellcheck shell=sh
# Small allocators that a test writes for itself.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# shellcheck disable=SC2034 # for the files that source this one
cases=$root/tests/fixtures/cases

# adapter FIELDS [CODE]: writes a correct bump allocator with further fields.
adapter() {
    cat >adapter.c <<END
#include <heapproof.h>
#include <stdlib.h>
#include <string.h>
static char *next, *end;
static void *init(void *arena, size_t bytes) { next = arena; end = next + bytes; return arena; }
static void *bump(void *heap, size_t bytes) {
    return bytes <= (size_t)(end - next) ? (next += bytes) - bytes : NULL;
}
static void release(void *heap, void *block) {}
${2:-}
const struct hp_adapter hp_adapter = {
    .name = "bump", .alignment = 1, .init = init, .allocate = bump, .release = release, $1};
END
}

# expect_trouble TEXT: the adapter gives status 2, with these words.
expect_trouble() {
    expect_status 2 heapproof fuzz adapter.c --time 1 --out out
    expect_output "$1"
}

# script LINE...: writes steps.hps.
script() {
    printf '%s\n' "$@" >steps.hps
}

# replays STATUS [ARGUMENT...]: steps.hps on adapter.c.
replays() {
    replay_status=$1
    shift
    expect_status "$replay_status" heapproof replay adapter.c --script steps.hps --out out "$@"
}

# build_as_told FILE: makes ./a.out of a finding's program, with the command in its comment.
build_as_told() {
    sh -c "$(sed -n 's|^//   \(clang .*\)|\1|p' "$1") -w"
}
