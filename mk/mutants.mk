# make mutants [NAMES=...] [SAMPLE=n | ALL=1] [SEED=n] [ONLY=pattern]: see docs/proofs.md.

MUTANT_SOURCES := $(wildcard tools/mutants/*.c)

build/mutants: $(MUTANT_SOURCES:%.c=build/objects/%.o) $(filter-out %/cli/main.o,$(COMMAND_OBJECTS))
	@echo "  LD  $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(call libs_of,$(LIBRARIES)) -lm

.PHONY: mutants
mutants: packages-verify build/heapproof build/mutants
	@PATH="$$PWD/build:$$PATH" build/mutants $(SAMPLE:%=--sample=%) $(SEED:%=--seed=%) \
		$(ONLY:%='--only=%') $(if $(filter-out 0,$(ALL)),--all) --jobs=$(JOBS) $(NAMES)

test-programs: build/mutants

# make guarantees [ONLY=pattern]: likewise.
.PHONY: guarantees
guarantees: packages-test build/heapproof
	@ONLY='$(ONLY)' tests/guarantees.sh
