# SPDX-License-Identifier: GPL-2.0

SOCKET_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard selftests/sockets/*_test.c))
$(SOCKET_TESTS): $(call objects,selftests/sockets/raw.c \
	$(addprefix selftests/lib/,rig.c transport.c outcome.c)) $(LIB_STATIC)
$(BUILD)/selftests/sockets/cost_test: private LDFLAGS += \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=reallocarray
$(BUILD)/selftests/sockets/wire_test: private LDFLAGS += \
	-Wl,--wrap=clock_gettime,--wrap=timerfd_settime

# The library's own tests that are not about a device, its driver or bindery-servicemanager.
ON_ANY_SOCKET := $(addprefix lib/,call lifetime link pool interface error context property async \
	deadline deferred ending no_pool log process) sockets/session sockets/kill
ON_UNIX := $(ON_ANY_SOCKET) sockets/address sockets/wire sockets/flood
in_build = $(patsubst %,$(1)/selftests/%_test,$(2))

.PHONY: test-sockets test-vsock
test-sockets: setup ## Run the library's tests on Unix and TCP sockets, here, under ASan and TSan
	$(build_first) all $(call in_build,$(BUILD),sockets/cost)
	$(build_first) $(call sanitized_build,asan) $(call in_build,$(BUILD)/asan,$(ON_UNIX))
	$(build_first) $(call sanitized_build,tsan) $(call in_build,$(BUILD)/tsan,$(ON_UNIX))
	PATH=$(abspath $(BUILD))/bin:$$PATH SEED=$(SEED) selftests/sockets/run.sh \
		unix $(call in_build,$(BUILD),sockets/cost) selftests/sockets/examples_test.sh \
		$(foreach build,asan tsan,unix $(call in_build,$(BUILD)/$(build),$(ON_UNIX)) \
			tcp $(call in_build,$(BUILD)/$(build),$(ON_ANY_SOCKET)))

test-vsock: setup ## Run them on vsock, in QEMU
	$(build_first) $(call in_build,$(BUILD),$(ON_ANY_SOCKET) sockets/device)
	selftests/sockets/vsock.sh $(lastword $(KERNELS)) \
		$(call in_build,$(BUILD),$(ON_ANY_SOCKET) sockets/device)
