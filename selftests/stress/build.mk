# SPDX-License-Identifier: GPL-2.0

CHAOS := $(BUILD)/selftests/stress/chaos
$(CHAOS): $(call objects,$(wildcard selftests/stress/*.c))

# The guest's memory is small, so that it soon runs short.
.PHONY: chaos
chaos: DURATION ?= 60
chaos: setup ## Kill, freeze and unmap 64 busy processes for DURATION= seconds, from SEED=
	$(build_first) $(CHAOS)
	selftests/harness/guest.sh --kernel $(lastword $(KERNELS)) --append 'mem=512M $(APPEND)' \
		--timeout $$(($(DURATION) + 900)) --add $(CHAOS) chaos $(DURATION) $(SEED)
