# make install, make uninstall and make dist. PREFIX and DESTDIR may hold spaces.

PREFIX ?= /usr/local
export PREFIX DESTDIR
VERSION := $(shell sed -n 's/.*define HEAPPROOF_VERSION "\(.*\)"/\1/p' reports/results.h)

.PHONY: install uninstall dist
install: build/heapproof build/heapproof.1
	@scripts/install $(VERSION)

uninstall:
	@scripts/install --remove

build/heapproof.1: docs/heapproof.1.in scripts/make-manual build/heapproof
	@scripts/make-manual build/heapproof <$< >$@

# In a clone, what git tracks. In an unpacked archive, all but what was built.
dist:
	@mkdir -p build
	@if [ -e .git ]; then git ls-files -z; else \
		find . \( -path ./build -o -path ./reports/out \) -prune -o -type f -printf '%P\0'; fi \
		>build/dist-files
	@tar --null --files-from=build/dist-files --owner=0 --group=0 \
		--transform='s,^,heapproof-$(VERSION)/,S' -czf build/heapproof-$(VERSION).tar.gz
	@echo "made build/heapproof-$(VERSION).tar.gz"

test-programs: build/heapproof.1
