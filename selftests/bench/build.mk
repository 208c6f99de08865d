# SPDX-License-Identifier: GPL-2.0

BENCH := $(BUILD)/selftests/bench/binder-bench
$(BENCH): $(call objects,$(wildcard selftests/bench/*.c)) $(SUPPORT) $(LIB_SHARED)
	$(link) -Wl,-rpath,'$$ORIGIN/../../lib'

.PHONY: bench
bench: setup ## Compare the drivers' costs (FILTER=, MEASURES=instructions or time, JSON=1)
	$(build_first) $(BENCH) >&2
	MEASURES='$(MEASURES)' JSON='$(JSON)' selftests/bench/bench.sh $(lastword $(KERNELS)) $(BENCH)
