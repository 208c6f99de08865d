# SPDX-License-Identifier: GPL-2.0

LIMITS ?= default

SOAK := $(BUILD)/selftests/soak/soak
$(SOAK): $(call objects,$(wildcard selftests/soak/*.c)) $(SUPPORT)
	$(link)

# The guest's clock counts instructions. Each move to a cgroup waits for RCU, so that is hurried.
.PHONY: soak
soak: DURATION ?= 60
soak: setup ## Play weeks of a system's life in DURATION= seconds, from SEED= (LIMITS=small)
	$(build_first) $(SOAK)
	selftests/harness/guest.sh --kernel $(lastword $(KERNELS)) --driver $(DRIVER) --icount \
		--append 'rcupdate.rcu_expedited=1 $(APPEND)' --timeout $$((2 * $(DURATION) + 900)) \
		--add $(SOAK) soak $(DURATION) $(SEED) $(LIMITS)
