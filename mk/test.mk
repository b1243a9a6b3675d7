# Each tests/*_test.c is a cmocka program and each tests/*_test.sh a shell test (see tests/lib.sh).
# Each tests/*_long.sh is a shell test for `make test-long`.
# A C file whose first line is "// pkg-config: NAME..." gets those libraries too.

TESTS ?= $(sort $(wildcard tests/*_test.sh)) $(sort $(wildcard tests/*_test.c))
TEST_PROGRAMS := $(patsubst tests/%.c,build/tests/%,$(filter %.c,$(TESTS)))
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
TESTED_SOURCES := $(filter-out cli/main.c,$(COMMAND_SOURCES)) \
	$(call files_in,alloc models fuzz/search,*.c)
JOBS ?= $(shell nproc)

libraries_of = $(LIBRARIES) cmocka $(shell sed -n '1s|^// pkg-config:||p' $(1))
flags_for = $(STRICT) $(INCLUDES) $(call cflags_of,$(call libraries_of,$(1)))

.PHONY: test test-long test-programs
test: packages-test
	@$(MAKE) --no-print-directory -j$(JOBS) test-programs
	@JOBS=$(JOBS) scripts/run-tests $(TESTS)

test-long:
	@TEST_LOGS=build/test-long-logs TEST_SECONDS=1500 $(MAKE) --no-print-directory test \
		TESTS="$(sort $(wildcard tests/*_long.sh))"

test-programs: build/heapproof $(TEST_PROGRAMS)
	@:

build/sanitized/%.o: %.c
	@mkdir -p $(@D)
	@echo "  CC  $< (sanitized)"
	@$(CC) $(call flags_for,$<) $(SANITIZE) -MMD -MP -c -o $@ $<

build/sanitized/tested.a: $(TESTED_SOURCES:%.c=build/sanitized/%.o)
	@rm -f $@
	@$(AR) qcs $@ $^

# A sanitized position-independent program may crash at random where vm.mmap_rnd_bits is 32.
.PRECIOUS: build/sanitized/%.o
build/tests/%: build/sanitized/tests/%.o build/sanitized/tested.a
	@mkdir -p $(@D)
	@$(CC) $(SANITIZE) -no-pie -o $@ $^ $(call libs_of,$(call libraries_of,tests/$*.c)) -pthread -lm
