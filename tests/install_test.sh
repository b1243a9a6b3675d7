#!/bin/sh
# The installed command works from any folder, and writes only to its output and cache folders.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# run_make TARGET [VARIABLE=VALUE...]
run_make() {
    expect_status 0 make -C "$root" NO_INSTALL=skip "$@"
}

test_a_staged_copy_works_once_it_is_moved_into_place() {
    prefix="$scratch/my tools"
    run_make install PREFIX="$prefix" DESTDIR="$scratch/stage"
    mv "$scratch/stage$prefix" "$prefix"
    find "$prefix" -type f -exec cksum {} + | sort >before
    mkdir work home
    cd work
    unset HEAPPROOF_CACHE XDG_CACHE_HOME
    export HOME="$scratch/home" PATH="$prefix/bin:$PATH"

    printf 'arena 4096\na = alloc 100\nfree a\n' >../steps.hps
    expect_status 0 heapproof replay pascal --script ../steps.hps
    expect_status 0 heapproof prove pascal --function block_words --jobs 1 --out ../proof
    expect_status 0 heapproof report heapproof-out ../proof
    expect_json heapproof-out/results.json '.proofs[0].status == "passed" and .campaigns[0].steps > 0'

    [ "$(ls -A)" = heapproof-out ] || fail "wrote into the working folder: $(ls -A)"
    [ "$(cd "$HOME" && echo .[!.]*/* *)" = '.cache/heapproof *' ] || fail "wrote into the home folder"
    ! grep -rlF "$root/" "$HOME" heapproof-out || fail "used the source tree"
    find "$prefix" -type f -exec cksum {} + | sort | cmp - ../before
}

# Each fenced block of the page's first section is a file, named in its first line, or commands.
test_the_page_on_your_own_allocator() {
    run_make install PREFIX="$scratch/tools"
    PATH=$scratch/tools/bin:$PATH
    awk '/^## The adapter/ { exit }
        /^```c/ { getline; file = $2; sub(/:$/, "", file) } /^```sh/ { file = "commands"; next }
        /^```/ { file = "" } file { print >file }' "$root/docs/own-allocator.md"
    [ "$(wc -l <adapter.c)" -lt 30 ] || fail 'the adapter is too long'
    expect_status 1 sh commands
    expect_output '[impossible-request]'
    expect_output 'a = alloc max'
    expect_output 'FAILED impossible-request'
    sed -i 's/    if (size > /    if (size < bytes || size > /' my_heap.c
    expect_status 0 heapproof replay my_heap.c adapter.c --script heapproof-out/findings/*.hps
    expect_status 0 heapproof fuzz my_heap.c adapter.c --time 1
}

test_the_header_the_manual_and_uninstalling() {
    run_make install PREFIX="$scratch/my tools"
    flags=$(PKG_CONFIG_PATH="$scratch/my tools/lib/pkgconfig" pkg-config --cflags heapproof)
    printf '#include <heapproof.h>\nconst struct hp_adapter hp_adapter = {.name = "x"};\n' >adapter.c
    echo "$flags" | xargs gcc -fsyntax-only adapter.c

    diff -r "$root/ports" "my tools/share/heapproof/ports"

    expect_status 0 groff -man -ww -Tascii -P-cbou -rHY=0 "my tools/share/man/man1/heapproof.1"
    expect_no_output warning
    for command in verify prove fuzz replay init import corpus report; do
        expect_output "heapproof $command [OPTION...]"
        for option in $(heapproof $command --help | grep -o '^  --[a-z-]*'); do
            expect_output "$option"
        done
    done

    run_make uninstall PREFIX="$scratch/my tools"
    [ -z "$(find "my tools" -type f)" ] || fail "left behind: $(find "my tools" -type f)"
}

test_the_archive_holds_the_sources_and_nothing_built() {
    run_make dist
    expect_status 0 tar -tf "$root/build/$(heapproof --version | tr ' ' -).tar.gz"
    expect_output /Makefile
    expect_output /fuzz/include/heapproof.h
    expect_no_output /build/
}

test_no_archive_is_made_if_git_fails() {
    cp -R "$root/Makefile" "$root/mk" .
    echo 'not a repository' >.git
    expect_status 2 make dist
    expect_no_output 'made build/'
    [ -z "$(find build -name '*.tar.gz')" ] || fail 'there is an archive'
}

run_cases
