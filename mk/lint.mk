# Checks of the sources. Only what has changed is checked again; LINTED=FILE... narrows it further.

CODE_FOLDERS := alloc bench cli examples fuzz models ports proofs reports specs tests tools
FORMATTED := $(call files_in,$(CODE_FOLDERS),*.[ch]) $(call files_in,$(CODE_FOLDERS),*.[ch]pp)
# Proof clients and the proof driver's fixtures are read by Frama-C alone.
LINTED ?= $(filter-out proofs/%_client.c tests/fixtures/prove/%,$(filter %.c,$(FORMATTED)))
SHELL_SCRIPTS := $(wildcard .ci/run scripts/* .clusterfuzzlite/*.sh) \
	$(call files_in,$(CODE_FOLDERS),*.sh)
# This one is written in macros that only AFL++'s compiler defines.
AFL_SOURCES := $(filter fuzz/engines/afl_main.c,$(LINTED))
PLAIN_SOURCES := $(filter-out $(AFL_SOURCES),$(LINTED))

# The ports and their tests are checked against the headers of what they are for.
checks_of = $(1:%=build/warnings/%.o) $(1:%=build/tidy/%.ok)
NEWLIB_CHECKS := $(call checks_of,ports/bins_newlib $(addprefix tests/fixtures/ports/,newlib_board firmware))
PICOLIBC_CHECKS := $(call checks_of,ports/bins_picolibc tests/fixtures/ports/picolibc_board)
FREERTOS_CHECKS := $(call checks_of,ports/bins_freertos tests/fixtures/ports/kernel/tasks)
LINT_GCC := gcc
$(NEWLIB_CHECKS) $(PICOLIBC_CHECKS): LINT_GCC := arm-none-eabi-gcc
$(NEWLIB_CHECKS) $(PICOLIBC_CHECKS): LINT_TARGET := --target=thumbv7m-none-eabi
$(NEWLIB_CHECKS): flags_for = $(STRICT) $(INCLUDES) -isystem /usr/include/newlib
$(PICOLIBC_CHECKS): flags_for = $(STRICT) $(INCLUDES) -isystem /usr/lib/picolibc/arm-none-eabi/include
$(FREERTOS_CHECKS): flags_for = $(STRICT) $(INCLUDES) -Itests/fixtures/ports/kernel

.PHONY: lint lint-checks format check-format check-shell warnings tidy
lint: packages-lint
	@$(MAKE) --no-print-directory -j$(JOBS) --keep-going lint-checks
	@echo "lint: clean"

lint-checks: check-format check-shell warnings tidy

format:
	@clang-format -i $(FORMATTED)

check-format:
	@clang-format --dry-run --Werror $(FORMATTED)

check-shell:
	@shellcheck --external-sources $(SHELL_SCRIPTS)

warnings: $(PLAIN_SOURCES:%.c=build/warnings/%.o) $(AFL_SOURCES:%.c=build/warnings/%.afl.o)

# gcc finds some faults only when it optimises.
build/warnings/%.o: %.c
	@mkdir -p $(@D)
	@clang $(LINT_TARGET) $(call flags_for,$<) -fsyntax-only $<
	@$(LINT_GCC) $(call flags_for,$<) -O2 -MMD -MP -MT $@ -MT build/tidy/$*.ok -c -o $@ $<

build/warnings/%.afl.o: %.c
	@mkdir -p $(@D)
	@AFL_QUIET=1 afl-clang-fast $(call flags_for,$<) -MMD -MP -c -o $@ $<

tidy: $(PLAIN_SOURCES:%.c=build/tidy/%.ok)

build/tidy/%.ok: %.c .clang-tidy | build/warnings/%.o
	@mkdir -p $(@D)
	@echo "  TIDY  $<"
	@clang-tidy --quiet $< -- $(LINT_TARGET) $(call flags_for,$<) -fno-caret-diagnostics
	@touch $@
