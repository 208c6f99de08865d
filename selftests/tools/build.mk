# SPDX-License-Identifier: GPL-2.0

$(BUILD)/selftests/tools/actor: $(LIB_STATIC)

ifneq ($(filter tools,$(SUITES)),)
TEST_FILES += $(BUILD)/selftests/tools/actor selftests/tools/stage.sh $(shell command -v kmod) \
	$(BUILD)/selftests/protocol/update_test
endif
