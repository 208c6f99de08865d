# SPDX-License-Identifier: MIT

SONAME := libbindery.so.0
LIB_OBJECTS := $(call objects,$(wildcard lib/src/*.c))
LIB_SHARED := $(BUILD)/lib/libbindery.so
LIB_STATIC := $(BUILD)/lib/libbindery.a

$(LIB_OBJECTS): ALL_CFLAGS += -fPIC -fvisibility=hidden -fno-semantic-interposition

$(BUILD)/lib/$(SONAME): $(LIB_OBJECTS) lib/libbindery.map
	$(call say,LD,$@)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -shared -o $@ $(LIB_OBJECTS) -Wl,-soname,$(SONAME) \
		-Wl,--version-script=lib/libbindery.map,--no-undefined-version \
		-Wl,-Bsymbolic-functions,-z,nodelete

$(LIB_SHARED): $(BUILD)/lib/$(SONAME)
	ln -sf $(SONAME) $@

$(LIB_STATIC): $(LIB_OBJECTS)
	$(archive)

# lib/examples/NAME makes NAME-server and NAME-client, which share its other sources.
define example
$(BUILD)/bin/$(1)-$(2): $(call objects,lib/examples/$(1)/$(2).c \
		$(filter-out %/server.c %/client.c,$(wildcard lib/examples/$(1)/*.c))) $(LIB_SHARED)
	$$(link) -Wl,-rpath,'$$$$ORIGIN/../lib'
PROGRAMS += $(BUILD)/bin/$(1)-$(2)
all: $(BUILD)/bin/$(1)-$(2)
endef
$(foreach name,$(patsubst lib/examples/%/server.c,%,$(wildcard lib/examples/*/server.c)), \
	$(foreach role,server client,$(eval $(call example,$(name),$(role)))))

all: $(LIB_SHARED) $(LIB_STATIC)
