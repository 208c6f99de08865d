# SPDX-License-Identifier: MIT

BINDERCTL := $(BUILD)/bin/binderctl
$(BINDERCTL): $(call objects,$(wildcard tools/binderctl/*.c tools/common/*.c)) $(LIB_STATIC)
	$(link)

PROGRAMS += $(BINDERCTL)
all: $(BINDERCTL)
