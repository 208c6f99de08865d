# SPDX-License-Identifier: MIT

SONAME := libbindery.so.0
LIB_SOURCES := $(wildcard lib/src/*.c lib/src/*/*.c)
LIB_OBJECTS := $(call objects,$(LIB_SOURCES))
LIB_SHARED := $(BUILD)/lib/libbindery.so
LIB_STATIC := $(BUILD)/lib/libbindery.a
AIDL := $(BUILD)/host/bindery-aidl

$(BUILD)/lib/src/% $(BUILD)/lint/lib/src/%: private ALL_CPPFLAGS += -Ilib/src
$(LIB_OBJECTS): ALL_CFLAGS += -fPIC -fvisibility=hidden -fno-semantic-interposition
# A device's calls do not pass through these, so their size matters more than their speed.
LIB_COLD := open rpc/* service/* $(addprefix base/,dialect error exception log signals timer) \
	$(addprefix kernel/,carrier context_manager device failure notice) \
	$(addprefix object/,attachment census holder link pool recipient root watch)
$(call objects,$(wildcard $(LIB_COLD:%=lib/src/%.c))): ALL_CFLAGS += $(if $(filter -O2,$(CFLAGS)),-Os)

$(BUILD)/lib/$(SONAME): $(LIB_OBJECTS) lib/libbindery.map
	$(call say,LD,$@)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -shared -o $@ $(LIB_OBJECTS) -Wl,-soname,$(SONAME) \
		-Wl,--version-script=lib/libbindery.map,--no-undefined-version \
		-Wl,-Bsymbolic-functions,-z,nodelete

$(LIB_SHARED): $(BUILD)/lib/$(SONAME)
	ln -sf $(SONAME) $@

# One object, or a program that only uses the default context would link no entry point to open it.
# It holds machine code even under -flto, whose own format lasts for one version of the compiler.
$(BUILD)/lib/bindery.o: $(LIB_OBJECTS)
	$(call say,LD,$@)
	$(CC) $(CFLAGS) -r -nostdlib -o $@ $^ $(if $(filter -flto%,$(CFLAGS)), \
		$$($(CC) --version | grep -q clang || echo -flinker-output=nolto-rel))

$(LIB_STATIC): $(BUILD)/lib/bindery.o
	$(archive)

# The examples' AIDL is in the package "example".
EXAMPLE_AIDL := $(wildcard lib/examples/*/*.aidl)
EXAMPLE_OUT := $(BUILD)/lib/examples/generated
generated = $(patsubst %.aidl,$(EXAMPLE_OUT)/example/%.c,$(notdir $(1)))

$(call generated,$(EXAMPLE_AIDL)) &: $(EXAMPLE_AIDL) $(AIDL)
	$(call say,AIDL,$(EXAMPLE_OUT))
	$(AIDL) -o $(EXAMPLE_OUT) $(EXAMPLE_AIDL)

$(call objects,$(wildcard lib/examples/*/*.c)): $(call generated,$(EXAMPLE_AIDL))
$(BUILD)/lib/examples/%.o $(BUILD)/lint/lib/examples/%: private ALL_CPPFLAGS += -isystem $(EXAMPLE_OUT)

# lib/examples/NAME makes NAME-server and NAME-client, which share its other sources.
define example
$(BUILD)/bin/$(1)-$(2): $(call objects,lib/examples/$(1)/$(2).c \
		$(filter-out %/server.c %/client.c,$(wildcard lib/examples/$(1)/*.c)) \
		$(call generated,$(wildcard lib/examples/$(1)/*.aidl))) $(LIB_SHARED)
	$$(link) -Wl,-rpath,'$$$$ORIGIN/../lib'
endef
EXAMPLES := $(patsubst lib/examples/%/server.c,%,$(wildcard lib/examples/*/server.c))
$(foreach name,$(EXAMPLES),$(foreach role,server client,$(eval $(call example,$(name),$(role)))))

# The alarm needs libuv. That is looked for at each use, since `make setup` may just have brought it.
$(BUILD)/bin/alarm-%: private override LDLIBS += -luv
lacking_libuv = $(shell echo 'int main(void) { return !uv_version(); }' | $(CC) $(CPPFLAGS) \
	$(LDFLAGS) -include uv.h -x c - -o /dev/null -luv 2>/dev/null || echo alarm)
example_programs = $(foreach name,$(filter-out $(lacking_libuv),$(EXAMPLES)), \
	$(BUILD)/bin/$(name)-server $(BUILD)/bin/$(name)-client)
PROGRAMS += $(example_programs)

all: $(LIB_SHARED) $(LIB_STATIC) $(example_programs)
