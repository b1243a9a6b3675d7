# The Debian packages that each job needs.

PACKAGES_build := gcc libc6-dev pkgconf libglib2.0-dev libjansson-dev
PACKAGES_fuzz := $(PACKAGES_build) binutils g++ clang libclang-rt-dev llvm afl++
PACKAGES_verify := $(PACKAGES_fuzz) frama-c-base why3 \
	$(shell sed -n 's/^command *= *"\([^ ]*\).*/\1/p' proofs/why3.conf)
PACKAGES_examples := libsqlite3-dev libmimalloc-dev libjemalloc-dev
PACKAGES_test := $(PACKAGES_verify) libcmocka-dev liblua5.4-dev jq libxml2-utils cmark-gfm \
	groff-base chromium chromium-sandbox procps $(PACKAGES_examples) valgrind gdb bsdutils zip unzip \
	qemu-user g++-multilib gcc-arm-none-eabi qemu-system-arm
PACKAGES_bench := $(PACKAGES_fuzz) valgrind libmimalloc-dev jq procps time
PACKAGES_lint := $(PACKAGES_build) clang clang-format clang-tidy shellcheck afl++ libcmocka-dev \
	liblua5.4-dev $(PACKAGES_examples) valgrind

PACKAGE_JOBS := $(addprefix packages-,build fuzz verify test lint bench)
.PHONY: $(PACKAGE_JOBS)
$(PACKAGE_JOBS): packages-%:
	@NO_INSTALL='$(NO_INSTALL)' scripts/need-packages $(sort $(PACKAGES_$*))

# One installation at a time, and the job's whole list first, so that it is asked for only once.
packages-build: | $(addprefix packages-,$(filter verify test lint,$(MAKECMDGOALS:mutants=verify)))
