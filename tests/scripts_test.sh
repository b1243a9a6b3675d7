#!/bin/sh
# The test runner and the package installer. The latter meets only stand-ins for Debian's tools.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# runs STATUS TOTAL SCRIPT: what the runner makes of a test file.
runs() {
    echo "$3" >a_test.sh
    expect_status "$1" env TEST_LOGS=logs TEST_SECONDS=1 "$root/scripts/run-tests" a_test.sh
    [ "$(tail -n 1 .output)" = "$2" ] || fail "the last line is not: $2"
}

test_the_runner_counts_crashed_empty_and_hung_files_as_failed() {
    runs 0 '2 passed, 0 failed' 'echo 1..2; echo ok 1; echo ok 2'
    runs 1 '1 passed, 1 failed' 'echo 1..2; echo ok 1; echo not ok 2'
    runs 1 '1 passed, 1 failed' 'echo 1..2; echo ok 1'
    runs 1 '1 passed, 1 failed' 'echo 1..1; echo ok 1; kill -9 $$'
    runs 1 '0 passed, 1 failed' 'echo 1..1; echo "ok 1 # SKIP"'
    runs 1 '0 passed, 1 failed' 'echo 1..0'
    runs 1 '0 passed, 1 failed' 'exec sleep 5'
}

test_a_failing_command_fails_its_case_and_a_plant_must_be_unique() {
    mkdir tests alloc
    cp "$root/tests/lib.sh" tests
    echo 'one two two' >alloc/a.c
    printf '%s\n' '. tests/lib.sh' 'test_a() { false; true; }' 'test_b() { plant alloc/a.c two 2; }' \
        'test_c() { plant alloc/a.c three 3; }' 'test_d() { plant alloc/a.c one 1; }' run_cases >tests/b_test.sh
    expect_status 1 env -u CASE TEST_LOGS=logs "$root/scripts/run-tests" tests/b_test.sh
    expect_output '1 passed, 3 failed'
}

stand_ins() {
    mkdir bin
    printf '#!/bin/sh\necho "installed here"\necho "config-files purged"\n' >bin/dpkg-query
    printf '#!/bin/sh\necho "RAN apt-get $*"\n' >bin/apt-get
    printf '#!/bin/sh\necho "RAN sudo $*"\n' >bin/sudo
    printf '#!/bin/sh\necho %s\n' "$1" >bin/id
    chmod +x bin/*
    echo ID=debian >os-release
    export PATH="$scratch/bin:$PATH" OS_RELEASE="$scratch/os-release" NO_INSTALL=
}

test_only_missing_packages_are_installed_through_sudo() {
    stand_ins 1000
    expect_status 0 "$root/scripts/need-packages" here
    expect_no_output RAN
    expect_status 0 "$root/scripts/need-packages" here purged absent
    expect_output 'through sudo: purged absent'
    grep -q '^RAN sudo .*apt-get install .* purged absent$' .output
}

test_no_install_and_other_systems_only_list_them() {
    stand_ins 0
    expect_status 2 env NO_INSTALL=1 "$root/scripts/need-packages" here absent
    expect_output 'packages: absent'
    expect_no_output RAN
    printf 'ID=rocky\nID_LIKE="rhel fedora"\n' >os-release
    expect_status 2 "$root/scripts/need-packages" here absent
    expect_no_output RAN
}

test_derivatives_of_debian_are_accepted() {
    stand_ins 0
    for system in 'ID=ubuntu\nID_LIKE=debian' 'ID=pop\nID_LIKE="ubuntu debian"' 'ID=zorin\nID_LIKE=ubuntu'; do
        printf '%b\n' "$system" >os-release
        expect_status 0 "$root/scripts/need-packages" absent
        expect_output 'RAN apt-get install'
    done
}

# plans LINE: what make would do for the tests, on a system whose os-release has that line.
plans() {
    echo "$1" >os-release
    expect_status 0 make -n -C "$root" packages-test OS_RELEASE="$scratch/os-release"
}

test_each_system_is_asked_only_for_packages_that_it_has() {
    plans VERSION_CODENAME=bookworm
    expect_output frama-c-base
    expect_no_output need-provers
    plans VERSION_CODENAME=trixie
    expect_no_output frama-c-base
    expect_output need-provers
    expect_output chromium
    plans ID=ubuntu
    expect_no_output chromium
}

run_cases
