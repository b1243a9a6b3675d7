# The Debian packages that each job needs.

OS_RELEASE ?= /etc/os-release
# Only Debian 12 packages the Frama-C that we need. Elsewhere the provers go into build/provers.
HAS_PACKAGED_PROVERS := $(shell grep -sE '^(VERSION|DEBIAN)_CODENAME="?bookworm' '$(OS_RELEASE)')
PROVER_PACKAGES := frama-c-base why3 $(shell sed -n 's/^command *= *"\([^ ]*\).*/\1/p' proofs/why3.conf)
# Ubuntu has Chromium only as a snap.
NOT_PACKAGED := $(if $(shell grep -sE '^ID(_LIKE)?=.*ubuntu' '$(OS_RELEASE)'),chromium chromium-sandbox)

PACKAGES_build := gcc libc6-dev pkgconf libglib2.0-dev libjansson-dev
PACKAGES_fuzz := $(PACKAGES_build) binutils g++ clang libclang-rt-dev llvm afl++
PACKAGES_verify := $(PACKAGES_fuzz) $(if $(HAS_PACKAGED_PROVERS),$(PROVER_PACKAGES))
PACKAGES_examples := libsqlite3-dev libmimalloc-dev libjemalloc-dev
PACKAGES_ports := gcc-arm-none-eabi libnewlib-arm-none-eabi picolibc-arm-none-eabi
PACKAGES_test := $(PACKAGES_verify) libcmocka-dev liblua5.4-dev jq libxml2-utils cmark-gfm \
	groff-base chromium chromium-sandbox procps $(PACKAGES_examples) valgrind gdb bsdutils zip unzip \
	qemu-user g++-multilib $(PACKAGES_ports) qemu-system-arm sqlite3 git
PACKAGES_bench := $(PACKAGES_verify) valgrind libmimalloc-dev jq procps time sqlite3 git python3 \
	gcc-arm-none-eabi libnewlib-dev
PACKAGES_lint := $(PACKAGES_build) clang clang-format clang-tidy shellcheck afl++ libcmocka-dev \
	liblua5.4-dev $(PACKAGES_examples) valgrind $(PACKAGES_ports)

PACKAGE_JOBS := $(addprefix packages-,build fuzz verify test lint bench)
.PHONY: $(PACKAGE_JOBS)
$(PACKAGE_JOBS): packages-%:
	@NO_INSTALL='$(NO_INSTALL)' scripts/need-packages $(sort $(filter-out $(NOT_PACKAGED),$(PACKAGES_$*)))
	@$(if $(HAS_PACKAGED_PROVERS),,$(if $(filter verify test bench,$*), \
		NO_INSTALL='$(NO_INSTALL)' scripts/need-provers build/provers))

# One installation at a time, and the job's whole list first, so that it is asked for only once.
packages-build: | $(addprefix packages-,$(filter verify test lint,$(MAKECMDGOALS:mutants=verify)))
