# SPDX-License-Identifier: GPL-2.0
# Other kernels and architectures. docs/kernels.md describes each.

MATRIX := 5.10 6.1 6.12 6.12-mainline 6.12-cloud 6.12-rt backports unstable
FOREIGN_MATRIX := 6.1-i686 6.12-arm64 6.12-arm64-16k
BUILD_MATRIX := 6.12-armhf 6.12-ppc64le 6.1-s390x 6.12-riscv64

# What Ubuntu and Fedora give every package, which brings out warnings of its own. -O1 is enough.
HARDENED := CFLAGS=-O1 CPPFLAGS='-U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=3' \
	LDFLAGS='-Wl,-z,relro,-z,now,--as-needed'

.PHONY: test-build test-build-one test-matrix
test-build: ## Only compile the module for each kernel in FOR=, and the rest for its architecture
	for kernel in $(or $(FOR),$(BUILD_MATRIX)); do \
		$(MAKE) --no-print-directory test-build-one KERNELS=$$kernel || exit; \
	done

test-build-one: setup
	scripts/build-module.sh $(KERNELS) >/dev/null
	$(if $(CROSS),$(build_first) $(HARDENED) all test-programs)
	echo 'built for $(KERNELS)'

# The host's suite needs no kernel in particular, and `make test` has it.
test-matrix: ## Run the selftests on every kernel that a guest boots, and compile for the rest
	scripts/setup.sh test debug qemu-arm64 $(call architectures_of,$(FOREIGN_MATRIX) $(BUILD_MATRIX))
	scripts/together.sh 'make test-debug' \
		$(foreach kernel,$(FOREIGN_MATRIX) $(MATRIX), \
			"make test KERNELS=$(kernel) SUITES='$(filter-out host,$(SUITES))'") \
		$(foreach kernel,$(BUILD_MATRIX),'make test-build FOR=$(kernel)')
