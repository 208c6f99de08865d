# SPDX-License-Identifier: MIT

BINDERCTL := $(BUILD)/bin/binderctl
$(BINDERCTL): $(call objects,$(wildcard tools/binderctl/*.c tools/binderctl/typed/*.c tools/common/*.c) \
		$(AIDL_FRONT_SOURCES)) $(LIB_STATIC)
	$(link)

PROGRAMS += $(BINDERCTL)
all: $(BINDERCTL)
