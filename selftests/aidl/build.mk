# SPDX-License-Identifier: GPL-2.0
# The code that bindery-aidl makes of test/*.aidl, for the tests in host/ and tools/.

AIDL_TEST_INPUTS := $(wildcard selftests/aidl/test/*.aidl)
AIDL_TEST_OUT := $(BUILD)/selftests/aidl/generated
AIDL_TEST_GENERATED := $(AIDL_TEST_INPUTS:selftests/aidl/%.aidl=$(AIDL_TEST_OUT)/%.c)
AIDL_TEST_SOURCES := selftests/aidl/echo.c selftests/aidl/samples.c $(AIDL_TEST_GENERATED)
AIDL_TEST_USERS := $(wildcard selftests/aidl/*.c selftests/host/aidl_*.c)

$(AIDL_TEST_GENERATED) &: $(AIDL_TEST_INPUTS) $(AIDL)
	$(call say,AIDL,$(AIDL_TEST_OUT))
	$(AIDL) --interface-version 3 --interface-hash f00d -o $(AIDL_TEST_OUT) $(AIDL_TEST_INPUTS)

# The host's tests are built with ASan throughout, and unoptimised, which is quicker.
CHECKED := $(BUILD)/checked
CHECKERS := -g -fsanitize=address,undefined -fno-sanitize-recover=all
checked = $(patsubst %.c,$(CHECKED)/%.o,$(1))

$(CHECKED)/lib/src/%: private ALL_CPPFLAGS += -Ilib/src
$(CHECKED)/%.o: %.c
	$(call say,CC,$@)
	mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(TEST_CPPFLAGS) -std=gnu11 $(WARNINGS) $(CHECKERS) -MMD -MP -c -o $@ $<

aidl_test_objects := $(call checked,$(AIDL_TEST_USERS)) $(call objects,$(AIDL_TEST_USERS))
$(aidl_test_objects): $(AIDL_TEST_GENERATED) | $(LINUX)
$(aidl_test_objects) $(AIDL_TEST_USERS:%=$(BUILD)/lint/%.tidy): private ALL_CPPFLAGS += \
	-isystem $(AIDL_TEST_OUT) -DAIDL_TESTS='"$(CURDIR)/selftests/aidl"'

$(BUILD)/selftests/host/aidl_fuzz_test: $(call checked,$(filter-out %/main.c,$(AIDL_SOURCES)))
$(patsubst %.c,$(BUILD)/%,$(wildcard selftests/host/aidl_*_test.c)): $(BUILD)/%: $(CHECKED)/%.o \
		$(call checked,$(AIDL_TEST_SOURCES) $(LIB_SOURCES)) $(SUPPORT)
	$(link) $(CHECKERS)

$(BUILD)/selftests/aidl/echo-server: $(call objects,selftests/aidl/server.c $(AIDL_TEST_SOURCES)) \
		$(LIB_STATIC)
	$(link)

ifneq ($(filter host,$(SUITES)),)
COMPILE_TESTS += $(BUILD)/bin/bindery-aidl
endif
ifneq ($(filter tools,$(SUITES)),)
TEST_FILES += $(BUILD)/selftests/aidl/echo-server $(AIDL_TEST_INPUTS)
endif
