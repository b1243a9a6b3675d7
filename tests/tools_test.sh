#!/bin/sh
# Fetching, choosing and checking the provers and the compiler. The only mirror is a folder.
# shellcheck disable=SC2016 # the quoted scripts are the stand-ins'
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

# program FILE SCRIPT
program() {
    mkdir -p "$(dirname "$1")"
    printf '#!/bin/sh\n%s\n' "$2" >"$1"
    chmod +x "$1"
}

# A system that has every package, and the wrong Frama-C.
other_system() {
    program bin/frama-c 'echo "28.1 (Nickel)"'
    program bin/dpkg-query 'shift 3; printf "installed %s\n" "$@"'
    export PATH="$scratch/bin:$PATH" NO_INSTALL='' DEBIAN_KEYRING=/dev/null
    unset DEBIAN_MIRROR
}

# Makes provers.deb, whose programs look for their files as carelessly as Frama-C.
package() {
    mkdir -p package/DEBIAN
    chmod 755 package/DEBIAN
    printf '%s\n' 'Package: provers' 'Version: 1' 'Architecture: all' 'Maintainer: nobody' \
        'Description: stand-ins' >package/DEBIAN/control
    mkdir -p package/usr/lib package/usr/share/frama-c/libc
    for tool in frama-c why3 z3; do program package/usr/bin/$tool 'ls $FRAMAC_SHARE'; done
    dpkg-deb -Znone --build package provers.deb
}

test_an_unsigned_mirror_is_refused_even_if_apt_is_set_to_allow_it() {
    package
    index=main/binary-$(dpkg --print-architecture)/Packages
    mkdir -p "mirror/dists/bookworm/${index%/*}"
    cp provers.deb mirror
    (
        cd mirror/dists/bookworm
        dpkg-deb --field ../../provers.deb >"$index"
        printf 'Filename: provers.deb\nSize: %s\nSHA256: %.64s\n' "$(wc -c <../../provers.deb)" \
            "$(sha256sum ../../provers.deb)" >>"$index"
        printf 'Codename: bookworm\nDate: %s\nSHA256:\n %.64s %s %s\n' "$(date -Ru)" \
            "$(sha256sum "$index")" "$(wc -c <"$index")" "$index" >Release
    )
    echo 'Acquire::AllowInsecureRepositories "true"; APT::Get::AllowUnauthenticated "true";' >lax.conf
    expect_status 100 env LC_ALL=C APT_CONFIG="$scratch/lax.conf" DEBIAN_KEYRING=/dev/null \
        "$root/scripts/unpack-debian-packages" "copy:$scratch/mirror" bookworm unpacked provers
    expect_output 'is not signed'
    [ ! -e unpacked ] || fail 'something was unpacked'
}

# fetches_from MIRROR [VARIABLE=VALUE]
fetches_from() {
    rm -rf provers
    expect_status 0 env ${2:+"$2"} "$root/scripts/need-provers" provers
    expect_output "] $1 bookworm main"
}

test_the_mirror_is_the_variables_the_systems_or_debootstraps() {
    other_system
    package
    program bin/debootstrap 'DEF_MIRROR="file:/default"'
    program bin/apt-get 'case $* in
        indextargets*) cat "$OWN/mirrors" ;;
        *update) cat "${3%/*}/sources.list" ;;
        *) cp "$OWN/provers.deb" . ;;
        esac'
    export OWN="$scratch"
    printf '%s\n' cdrom:disc file:/system >mirrors
    fetches_from file:/chosen DEBIAN_MIRROR=file:/chosen
    fetches_from file:/system
    : >mirrors
    fetches_from file:/default
    expect_status 0 env NO_INSTALL=1 "$root/scripts/need-provers" provers
    mv provers 'moved away'
    expect_status 0 'moved away/bin/frama-c'
    expect_output libc
    expect_status 0 'moved away/bin/why3' --print-datadir
    [ "$(cat .output)" = "$(pwd -P)/moved away/usr/share/why3" ] || fail 'not the folder alone'
}

test_a_fetch_that_is_forbidden_or_fails_leaves_nothing() {
    other_system
    program bin/apt-get 'exit 100'
    expect_status 2 env NO_INSTALL=1 "$root/scripts/need-provers" own/provers
    expect_output 'nothing was fetched'
    expect_status 2 env DEBIAN_MIRROR=file:/nowhere "$root/scripts/need-provers" own/provers
    expect_output 'DEBIAN_MIRROR=URL'
    [ -z "$(ls -A own)" ] || fail "left behind: $(ls -A own)"
}

test_an_installed_command_runs_its_own_provers_and_names_the_version_needed() {
    toy
    install -D "$root/build/heapproof" prefix/bin/heapproof
    own=prefix/lib/heapproof/provers/bin
    program $own/frama-c 'echo "28.1 (Nickel) 25.0"'
    expect_status 2 prefix/bin/heapproof prove --out out
    expect_output "need Frama-C 25, and frama-c says '28.1 (Nickel)"
    program $own/frama-c 'echo "25.0 (Manganese)"'
    program $own/why3 'echo "Why3 platform, version 1.50.1"'
    expect_status 2 prefix/bin/heapproof prove --out out
    expect_output 'need Why3 1.5,'
    expect_status 2 env HEAPPROOF_PROVERS=nowhere prefix/bin/heapproof prove --out out
    expect_output 'check HEAPPROOF_PROVERS'
}

test_a_clang_that_is_missing_or_too_old_is_named() {
    expect_status 2 env HEAPPROOF_CLANG=no-clang heapproof fuzz temp --out out
    expect_output 'HEAPPROOF_CLANG names no-clang'
    program clang-11 'echo "Debian clang version 11.0.1-2"'
    expect_status 2 env HEAPPROOF_CLANG=./clang-11 heapproof fuzz temp --out out
    expect_output 'needs clang 14 or later'
}

# As in Debian, the name is a link into the folder of the tools. Each of them notes its use.
test_the_chosen_clang_brings_its_own_tools() {
    for tool in clang llvm-profdata llvm-cov; do
        program llvm/$tool "touch '$scratch/ran-$tool'; exec '$(command -v $tool)' \"\$@\""
    done
    ln -s llvm/clang clang-99
    echo 'arena 256' >steps.hps
    echo '#include <heapproof.h>
        static void *refuse(void *heap, size_t bytes) { return NULL; }
        const struct hp_adapter hp_adapter = {"empty", 1, .allocate = refuse,
            .traits = HP_STATIC_MEMORY | HP_NEVER_RELEASES};' >adapter.c
    export HEAPPROOF_CLANG=./clang-99 HEAPPROOF_CACHE="$root/build/cache"
    expect_status 0 heapproof replay adapter.c --script steps.hps --coverage --out out
    ls ran-clang ran-llvm-profdata ran-llvm-cov
    rm llvm/llvm-cov
    expect_status 2 heapproof replay adapter.c --script steps.hps --coverage --out out
    expect_output 'has no llvm-cov beside it'
}

run_cases
