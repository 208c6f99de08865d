# SPDX-License-Identifier: GPL-2.0
# The tests that depend most on the ABI's layout run again as 32-bit programs, NAME_test32.

protocol := $(BUILD)/selftests/protocol

ifeq ($(shell uname -m)$(CROSS)$(filter protocol,$(SUITES)),x86_64protocol)
TESTS += $(patsubst %,$(protocol)/%_test32,call fd_array ioctl object scatter stream)
TEST_FILES += $(protocol)/peer32
else
TESTS := $(filter-out $(protocol)/mixed_test,$(TESTS))
endif

# Debian's gcc-multilib would add only the link to asm/, and conflicts with the cross compilers.
M32 := -m32 -idirafter /usr/include/x86_64-linux-gnu
SUPPORT32 := $(SUPPORT_SOURCES:%.c=$(BUILD)/%.32.o)

$(BUILD)/selftests/%.32.o: selftests/%.c | $(LINUX)
	$(call say,CC,$@)
	mkdir -p $(@D)
	$(CC) $(M32) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

# Static, because a host that cannot run them cannot list their libraries either.
$(protocol)/%32: private override LDFLAGS += -m32 -static
$(protocol)/%_test32: $(protocol)/%_test.32.o $(SUPPORT32)
	$(link)
$(protocol)/peer32: $(protocol)/peer32.32.o $(SUPPORT32)
	$(link)
