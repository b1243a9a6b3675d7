# make bench [PARTS=...] [PEERS=folder]: prints the tables of docs/benchmarks.md.

PARTS ?= faults steps schedules replay waits campaigns allocators workloads bounds proof

build/bench/find: build/objects/bench/find.o $(filter-out %/cli/main.o,$(COMMAND_OBJECTS))
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(call libs_of,$(LIBRARIES)) -lm

.PHONY: bench
bench: packages-bench build/heapproof build/bench/find
	@for part in $(PARTS); do echo; bench/$$part.sh || exit; done
