#!/bin/sh
# The ports of the bins heap, each built as a user would from the files of `heapproof copy`.
# shellcheck source=tests/board_lib.sh
. "$(dirname "$0")/board_lib.sh"

fixtures=$root/tests/fixtures/ports

# take_port NAME
take_port() {
    heapproof copy bins
    cp "$root/ports/bins_$1.c" .
}

# strictly COMPILER ARGUMENT...
strictly() {
    "$@" -std=c11 -Wall -Wextra -Wconversion -Werror -I"$root" -I"$root/fuzz/include"
}

# link_firmware LIBC ARGUMENT...: makes board.elf. sbrk would show that the libc's own heap came too.
link_firmware() {
    libc=$1
    shift
    strictly arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -Os -fno-builtin -D_GNU_SOURCE -o board.elf \
        "bins_$libc.c" bins_heap.c "$fixtures/${libc}_board.c" "$fixtures/firmware.c" \
        "$fixtures/family.c" "$@"
    ! arm-none-eabi-nm board.elf | grep -i ' t _*sbrk' || fail "$libc's allocator is linked"
}

# expect_firmware_to_pass FAULT: board.log says so, and ends at the second release of a block.
expect_firmware_to_pass() {
    expect_status 0 sed '0,/^passed/d' board.log
    grep -qi "$1" .output || fail "$(cat board.log)"
    expect_no_output 'went on'
}

test_newlib_and_newlib_nano() {
    take_port newlib
    for nano in '' --specs=nano.specs; do
        link_firmware newlib $nano --specs=nosys.specs -nostartfiles -T "$root/examples/board/mps2.ld" \
            "$root/examples/board/mps2.c" \
            -Wl,--defsym=__heap_start=bss_end,--defsym=__heap_end=bss_end+65536
        (become_board)
        expect_firmware_to_pass HardFault
        grep -q '^heap: [0-9]* bytes used' board.log || fail 'malloc_stats printed nothing'
    done
}

test_picolibc() {
    take_port picolibc
    link_firmware picolibc --specs=picolibc.specs --oslib=semihost --crt0=semihost \
        -Wl,--defsym=__flash=0,--defsym=__flash_size=256K,--defsym=__ram_size=64K \
        -Wl,--wrap=__retarget_lock_acquire_recursive,--wrap=__retarget_lock_release_recursive
    expect_status 1 timeout 60 qemu-system-arm -M mps2-an385 -display none -monitor none -nic none \
        -serial none -chardev file,id=log,path=board.log -semihosting-config enable=on,chardev=log \
        -kernel board.elf
    expect_firmware_to_pass 'ARM fault'
}

test_freertos_with_each_kind_of_memory() {
    take_port freertos
    for flag in -DBINS_HEAP_REGIONS=0 -DconfigAPPLICATION_ALLOCATED_HEAP=1 -DBINS_HEAP_REGIONS=1; do
        strictly cc -fsanitize=address,undefined -fno-sanitize-recover=all -no-pie "$flag" -o tasks \
            -I"$fixtures/kernel" bins_freertos.c bins_heap.c "$fixtures/kernel/tasks.c"
        expect_status 0 ./tasks
        expect_output passed
    done
}

# Makes libbins.so with the command at the top of its source, and a threaded program.
use_library() {
    if [ ! -f "$scratch_root/library/threads" ]; then
        mkdir -p "$scratch_root/library"
        (
            cd "$scratch_root/library"
            take_port preload
            sed -n 's/^ \*     //p' bins_preload.c | sh
            strictly cc -fno-builtin -shared -fPIC -o libhandlers.so "$fixtures/fork_handlers.c"
            strictly cc -O1 -fno-builtin -D_GNU_SOURCE -pthread -o threads "$fixtures/threads.c" \
                "$fixtures/family.c" -Wl,--no-as-needed "$PWD/libhandlers.so"
        )
    fi
    cp "$scratch_root/library/libbins.so" "$scratch_root/library/threads" .
}

preloaded() {
    timeout 120 env LD_PRELOAD="$scratch/libbins.so" BINS_REPORT="$scratch/report" "$@"
}

# expect_served PROGRAM BYTES: every heap was sound at the end, and one of the program's held as much.
expect_served() {
    awk -v program="$1" -v bytes="$2" '$2 != "sound" { damaged = 1 }
        $1 == program && $4 >= bytes { served = 1 } END { exit damaged || !served }' "$scratch/report" ||
        fail "$(cat "$scratch/report")"
}

test_preloaded_threads_and_forks() {
    use_library
    expect_status 0 preloaded ./threads threads
    expect_served threads 10000
    expect_status 1 ./threads nothing
    expect_output 'expected mallinfo2().arena == 0'
}

test_preloaded_sqlite3() {
    use_library
    cat >work.sql <<'END'
create table t as with recursive n(i) as (select 1 union all select i + 1 from n where i < 30000)
    select i, printf('%.*c', i * 7919 % 400, 'x') || i as text from n;
create index by_text on t(text);
delete from t where i % 3 = 0;
vacuum;
select count(*), hex(sha3(group_concat(text))) from (select text from t order by text);
pragma integrity_check;
END
    sqlite3 <work.sql >expected
    preloaded sqlite3 <work.sql >seen
    grep -q '^20000|' seen
    cmp expected seen
    expect_served sqlite3 10000000
}

test_preloaded_git() {
    use_library
    cat >work.sh <<'END'
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
export GIT_AUTHOR_DATE='@0 +0000' GIT_COMMITTER_DATE='@0 +0000'
git init -q "$2" && cd "$2"
for folder in alloc cli docs; do
    cp -R "$1/$folder" . && git add . && git -c user.name=a -c user.email=a@example.org commit -qm "$folder"
done
git repack -adfq --threads=4
git fsck --strict
git log -p
git grep --threads=4 -c heap
END
    sh -e work.sh "$root" plain >expected
    preloaded sh -e work.sh "$root" served >seen
    grep -q '^alloc/bins_heap.h:' seen
    cmp expected seen
    expect_served git 1000000
}

test_preloaded_heap_ends_at_2_gib_or_half_of_the_address_space() {
    use_library
    expect_status 0 preloaded ./threads fill
    expect_output '2047 MiB'
    # The first block's place depends on the size: it is an odd word for one of these.
    for pair in 256:127 128:63; do
        expect_status 0 preloaded prlimit --as=$((${pair%:*} << 20)) ./threads fill
        expect_output "${pair#*:} MiB"
    done
}

test_preloaded_misuse_is_named() {
    use_library
    expect_status 134 preloaded prlimit --core=0 ./threads twice
    expect_output 'bins: a block is not in use'
    expect_status 134 preloaded prlimit --core=0 ./threads wild
    expect_output 'bins: a pointer is not from this heap'
    expect_status 0 preloaded ./threads overrun
    grep -q '^threads damaged' report || fail 'the report hides the damage'
}

run_cases
