# SPDX-License-Identifier: GPL-2.0

ifneq ($(filter driver,$(SUITES)),)
# Its thousand devices and threads take minutes on the debug kernel.
TESTS += $(if $(filter debug,$(KERNELS)),,$(BUILD)/selftests/driver/linux_binderfs_test)
# The containers' start-ups call modprobe, and busybox's is not the one that they would find.
TEST_FILES += $(shell command -v kmod)
endif

# The kernel's own test, unmodified, and so without our warnings. Its pthread_exit() loads libgcc_s,
# which reaches the guest only if it is linked.
$(BUILD)/selftests/driver/linux_binderfs_test: selftests/driver/slow_harness.h | $(LINUX)
	$(call say,CC,$@)
	mkdir -p $(@D)
	$(CC) -O2 -pthread -w $(TEST_CPPFLAGS) -include $< -o $@ \
		$(LINUX)/tools/testing/selftests/filesystems/binderfs/binderfs_test.c \
		-Wl,--no-as-needed -lgcc_s
