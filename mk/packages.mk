# The Debian packages that each job needs.

PACKAGES_build := gcc libc6-dev pkgconf libglib2.0-dev libjansson-dev
PACKAGES_verify := $(PACKAGES_build) frama-c-base why3 z3 cvc4 clang libclang-rt-dev llvm afl++
PACKAGES_test := $(PACKAGES_verify) libcmocka-dev liblua5.4-dev jq libxml2-utils cmark-gfm chromium procps
PACKAGES_lint := $(PACKAGES_build) clang clang-format clang-tidy shellcheck afl++ libcmocka-dev \
	liblua5.4-dev

PACKAGE_JOBS := $(addprefix packages-,build verify test lint)
.PHONY: $(PACKAGE_JOBS)
$(PACKAGE_JOBS): packages-%:
	@NO_INSTALL='$(NO_INSTALL)' scripts/need-packages $(sort $(PACKAGES_$*))

# One installation at a time, and the job's whole list first, so that it is asked for only once.
packages-build: | $(addprefix packages-,$(filter verify test lint,$(MAKECMDGOALS)))
