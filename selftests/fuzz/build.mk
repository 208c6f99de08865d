# SPDX-License-Identifier: GPL-2.0

DRIVER_FUZZER := $(BUILD)/selftests/fuzz/driver-fuzzer
$(DRIVER_FUZZER): $(call objects,$(wildcard selftests/fuzz/driver/*.c)) $(SUPPORT)
	$(link)

# libFuzzer's targets run on the host, and need everything built again by clang.
SANITIZED := $(BUILD)/sanitized
SANITIZERS := -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
sanitized = $(patsubst %.c,$(SANITIZED)/%.o,$(1))

$(SANITIZED)/% $(BUILD)/selftests/fuzz/lib/% $(BUILD)/lint/selftests/fuzz/lib/%: \
	private ALL_CPPFLAGS += -Ilib/src

$(SANITIZED)/%.o: %.c
	$(call say,CLANG,$@)
	mkdir -p $(@D)
	clang $(ALL_CPPFLAGS) -std=gnu11 $(SANITIZERS) -MMD -MP -c -o $@ $<

$(SANITIZED)/manager_fuzzer: $(call sanitized,$(filter-out %/main.c,$(wildcard tools/servicemanager/*.c)))
$(SANITIZED)/wire_fuzzer: $(call sanitized,$(addprefix selftests/support/os/,files.c check.c))
$(SANITIZED)/%_fuzzer: $(call sanitized,selftests/fuzz/lib/%_fuzzer.c selftests/fuzz/lib/input.c \
		$(LIB_SOURCES))
	$(call say,LD,$@)
	clang $(SANITIZERS) -o $@ $^

.PHONY: fuzz fuzz-driver fuzz-parcel fuzz-manager fuzz-wire
fuzz: fuzz-parcel fuzz-manager fuzz-wire fuzz-driver ## Run the four fuzzers, each for DURATION= seconds, from SEED=
fuzz-driver fuzz-parcel fuzz-manager fuzz-wire: DURATION ?= 20

# A conversation needs its whole length from the start.
fuzz-wire: FUZZ_FLAGS := -len_control=0

fuzz-driver: setup
	$(build_first) $(DRIVER_FUZZER)
	$(if $(filter debug,$(lastword $(KERNELS))),GUEST_MODULE=$$($(build_instrumented)) &&) \
	export GUEST_MODULE && selftests/harness/guest.sh --kernel $(lastword $(KERNELS)) \
		--timeout $$(($(DURATION) + 900)) --add $(DRIVER_FUZZER) driver-fuzzer $(DURATION) $(SEED)

fuzz-parcel fuzz-manager fuzz-wire: fuzz-%: setup
	scripts/setup.sh fuzz
	$(build_first) $(SANITIZED)/$*_fuzzer
	mkdir -p $(BUILD)/logs
	log=$(BUILD)/logs/$@.log; \
	$(SANITIZED)/$*_fuzzer -seed=$(SEED) -max_total_time=$(DURATION) -max_len=1024 -timeout=60 \
		$(FUZZ_FLAGS) -artifact_prefix=$(BUILD)/logs/$@- 2>$$log || { tail -n 60 $$log; exit 1; }; \
	echo "$* fuzzer: seed $(SEED): $$(grep DONE $$log)"
