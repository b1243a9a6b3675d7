# The checked-in corpus.

.PHONY: coverage corpus
coverage: packages-fuzz build/heapproof
	@scripts/coverage

# Without optimisation, each branch of the source is an edge that the fuzzer sees.
corpus: packages-fuzz build/heapproof
	build/heapproof fuzz $(NAME) --time $(or $(TIME),30) --out build/corpus -- -O0
	build/heapproof corpus $(NAME) --into corpus/$(NAME) --smallest --scripts --out build/corpus -- -O0
