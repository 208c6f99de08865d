# SPDX-License-Identifier: GPL-2.0

DRIVER ?= bindery
# The in-tree driver is the oracle as it is in 6.12; 6.1's lacks part of the ABI.
KERNELS ?= $(if $(KDIR),custom,$(if $(filter intree,$(DRIVER)),6.12,6.1 6.12))
SEED ?= 1
export DRIVER KERNELS KDIR IMAGE FILTER CASE APPEND TIMEOUT
export PROGRAM ARGS SERVER_ARGS MANAGER

GUEST = selftests/harness/guest.sh --kernel $(lastword $(KERNELS)) --driver $(DRIVER) \
	--tracing --append '$(APPEND)' $(addprefix --add ,$(PROGRAMS))

# The kselftest harness comes from Debian's kernel source.
LINUX := build/linux
$(LINUX):
	mkdir -p $(@D)
	source=$(or $(abspath $(LINUX_SOURCE)),$$(scripts/source.sh)) && ln -sfn "$$source" $@

# Suites that only Bindery can pass are left out of a run on the in-tree driver.
# Those on the host would fetch kernels that were not asked for, and build for this architecture.
SUITES := protocol regression lib $(if $(filter bindery,$(DRIVER)),driver tools \
	$(if $(KDIR)$(CROSS)$(filter host,$(KERNELS)),,host))
TEST_SOURCES := $(wildcard $(SUITES:%=selftests/%/*_test.c))
TESTS := $(TEST_SOURCES:%.c=$(BUILD)/%) $(wildcard $(SUITES:%=selftests/%/*_test.sh))
TEST_FILES := selftests/harness/tap.sh
TEST_CPPFLAGS := -isystem $(LINUX)/tools/testing/selftests

$(BUILD)/selftests/%.o: ALL_CPPFLAGS += $(TEST_CPPFLAGS)
$(call objects,$(wildcard selftests/*/*.c)): | $(LINUX)

SUPPORT_SOURCES := $(wildcard selftests/support/*/*.c)
SUPPORT := $(BUILD)/selftests/support.a
$(SUPPORT): $(call objects,$(SUPPORT_SOURCES))
	$(archive)

$(BUILD)/selftests/%: $(BUILD)/selftests/%.o $(SUPPORT)
	$(link)

-include $(wildcard selftests/*/build.mk)

.PHONY: setup test test-debug test-kcsan demo shell run guest-programs test-programs
setup: ## Install the Debian packages that the demo and the tests need
	scripts/kernel.sh --check $(KERNELS)
	scripts/setup.sh test $(CROSS) $(if $(filter test-build-one,$(MAKECMDGOALS)),, \
		$(addprefix qemu-,$(filter arm64,$(CROSS))))

# Built by a second make, which starts only when the compiler is known to be there.
guest-programs: $(PROGRAMS)
test-programs: guest-programs $(TESTS) $(TEST_FILES) $(COMPILE_TESTS)
# Another distribution's compiler has warnings that nobody has seen yet, and they stop nothing.
parallel_make = $(MAKE) --no-print-directory -j$$(nproc) \
	$(if $(shell grep -sx ID=debian /etc/os-release),WERROR=-Werror)
# Tests may run side by side in one checkout, so their builds take turns.
build_first = mkdir -p build && flock build $(parallel_make)
build_instrumented = MODULE_VARIANT=instrumented scripts/build-module.sh debug \
	BINDERY_APART=1 KCOV_INSTRUMENT=y GCOV_PROFILE=y
ON_A_SLOW_KERNEL = TIMEOUT=$(or $(TIMEOUT),7200) SUITES='$(filter-out host,$(SUITES))'

test: setup ## Run the selftests in QEMU, on Linux 6.1 and 6.12
	$(build_first) test-programs
	selftests/harness/run-tests.sh $(TESTS) -- $(PROGRAMS) $(TEST_FILES)

test-debug: ## Run them on a kernel with KASAN, lockdep and kmemleak (built once)
test-kcsan: ## Run them on a kernel that finds the driver's data races (built once)
test-debug test-kcsan: test-%:
	$(MAKE) --no-print-directory test KERNELS=$* $(ON_A_SLOW_KERNEL)

demo: setup ## Call a service in QEMU, and hear of its death
	$(build_first) guest-programs
	$(GUEST) --timeout 120 --add lib/examples/demo.sh demo.sh

shell: setup ## Open a shell in QEMU with the module loaded, and any PROGRAM= on its PATH
	$(build_first) guest-programs
	$(GUEST) $(addprefix --add ,$(PROGRAM))

run: setup ## Run PROGRAM='[SERVER]... CLIENT' in QEMU, with ARGS=; MANAGER=1 adds a manager
	test -n "$$PROGRAM" || { echo "usage: make run PROGRAM='[SERVER]... CLIENT' [ARGS=...]" \
		"[SERVER_ARGS=...] [MANAGER=1|0]" >&2; exit 2; }
	$(build_first) guest-programs
	selftests/harness/run-programs.sh $(GUEST) $(if $(TIMEOUT),--timeout $(TIMEOUT))
