# SPDX-License-Identifier: MIT

SERVICEMANAGER := $(BUILD)/bin/bindery-servicemanager
$(SERVICEMANAGER): $(call objects,$(wildcard tools/servicemanager/*.c)) $(LIB_STATIC)
	$(link)

PROGRAMS += $(SERVICEMANAGER)
all: $(SERVICEMANAGER)

-include $(wildcard tools/*/build.mk)
