# SPDX-License-Identifier: GPL-2.0

LIB_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard selftests/lib/*_test.c))
$(LIB_TESTS): $(BUILD)/selftests/lib/rig.o $(LIB_STATIC)
$(BUILD)/selftests/lib/cost_test: private LDLIBS += \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=reallocarray,--wrap=ioctl
