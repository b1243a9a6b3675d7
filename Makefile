# make            build build/heapproof
# make verify     prove, fuzz and report (FULL=1 adds the second machine model and the smoke tests)
# make test       run the tests (TESTS=tests/NAME_test.c runs one file)
# make test-long  run the tests that seek every planted fault from nothing
# make lint       check layout, warnings, clang-tidy and shellcheck
# make mutants    see whether proof and fuzzer catch generated faults (SAMPLE=n for fewer)
# make install    with PREFIX and DESTDIR; also uninstall and dist
#
# Each installs the Debian packages that it lacks. NO_INSTALL=1 only lists them.

CFLAGS ?= -O2 -g
STRICT := -std=c11 -Wall -Wextra -Wconversion -Werror
INCLUDES := -D_GNU_SOURCE -I. -Ifuzz/include -Ialloc
LIBRARIES := glib-2.0 jansson

# $(call cflags_of,NAMES) and $(call libs_of,NAMES) are expanded only in recipes, by when the
# packages are there. A library's headers are not held to our warnings.
cflags_of = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(1)))
libs_of = $(shell pkg-config --libs $(1))
# $(call files_in,FOLDERS,PATTERN) searches the folders at any depth.
files_in = $(sort $(if $(wildcard $(1)),$(shell find $(wildcard $(1)) -name '$(2)' -not -path 'reports/out/*')))

COMMAND_SOURCES := $(call files_in,cli reports fuzz/script fuzz/link,*.c)
COMMAND_OBJECTS := $(COMMAND_SOURCES:%.c=build/objects/%.o)

.DELETE_ON_ERROR:
.PHONY: all verify clean

all: build/heapproof

build/heapproof: $(COMMAND_OBJECTS)
	@echo "  LD  $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(call libs_of,$(LIBRARIES)) -lm

build/objects/%.o: %.c | packages-build
	@mkdir -p $(@D)
	@echo "  CC  $<"
	@$(CC) $(STRICT) $(INCLUDES) $(call cflags_of,$(LIBRARIES)) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

verify: packages-verify build/heapproof
	build/heapproof verify $(if $(filter-out 0,$(FULL)),--full)

clean:
	rm -rf build reports/out

include $(sort $(wildcard mk/*.mk))
-include $(call files_in,build/objects build/sanitized build/warnings,*.d)
