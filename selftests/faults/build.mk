# SPDX-License-Identifier: GPL-2.0

# Only the debug kernel can inject faults.
FAULT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard selftests/faults/*_test.c))
$(FAULT_TESTS): $(call objects,selftests/faults/inject.c)
ifeq ($(KERNELS) $(filter driver,$(SUITES)),debug driver)
TESTS += $(FAULT_TESTS)
endif
