# SPDX-License-Identifier: GPL-2.0

SEQUENCES ?= 60

DIFFERENTIAL := $(BUILD)/selftests/differential/differential
$(DIFFERENTIAL): $(call objects,$(wildcard selftests/differential/*.c)) $(SUPPORT)
	$(link)

# With one processor, the scheduler runs the threads in a fixed order.
.PHONY: test-differential
test-differential: setup ## Compare Bindery with the in-tree driver, on SEQUENCES= from SEED=
	$(build_first) $(DIFFERENTIAL)
	selftests/harness/guest.sh --kernel 6.12 --cpus 1 --timeout $(or $(TIMEOUT),1800) \
		--add $(DIFFERENTIAL) --add selftests/differential/run.sh run.sh $(SEED) $(SEQUENCES)
