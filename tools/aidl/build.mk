# SPDX-License-Identifier: MIT

AIDL_FRONT_SOURCES := $(wildcard tools/aidl/base/*.c tools/aidl/front/*.c)
AIDL_SOURCES := $(AIDL_FRONT_SOURCES) $(wildcard tools/aidl/c/*.c tools/aidl/*.c) tools/common/text.c

$(BUILD)/bin/bindery-aidl: $(call objects,$(AIDL_SOURCES))
	$(link)

all: $(BUILD)/bin/bindery-aidl

# The build runs a copy of its own, since $(CC) may be for another machine.
HOSTCC ?= cc
$(AIDL): $(AIDL_SOURCES:%.c=$(BUILD)/host/%.o)
	$(call say,HOSTLD,$@)
	$(HOSTCC) -o $@ $^

$(BUILD)/host/%.o: %.c
	$(call say,HOSTCC,$@)
	mkdir -p $(@D)
	$(HOSTCC) -std=gnu11 -D_GNU_SOURCE -DBINDERY_VERSION='"$(VERSION)"' -I. -MMD -MP -c -o $@ $<
