# SPDX-License-Identifier: MIT

SONAME := libbindery.so.0
LIB_SOURCES := $(wildcard lib/src/*.c lib/src/*/*.c)
LIB_OBJECTS := $(call objects,$(LIB_SOURCES))
LIB_SHARED := $(BUILD)/lib/libbindery.so
LIB_STATIC := $(BUILD)/lib/libbindery.a
AIDL := $(BUILD)/host/bindery-aidl

$(BUILD)/lib/src/% $(BUILD)/lint/lib/src/%: private ALL_CPPFLAGS += -Ilib/src
$(LIB_OBJECTS): ALL_CFLAGS += -fPIC -fvisibility=hidden -fno-semantic-interposition
$(LIB_OBJECTS): lib/build.mk

# Most of what a call on a device costs is spent in these. In the rest, size matters more.
LIB_HOT := $(call objects,$(patsubst %,lib/src/%.c,$(addprefix parcel/,bytes cache string) \
	$(addprefix kernel/,buffer call talk thread)))
# Each function costs an unwind entry, and so does a cold part that is split off. Optimised as a
# whole, the library has fewer.
GCC_TUNING := $(if $(findstring lto,$(CFLAGS)),,-flto) -flto-partition=one -fno-plt \
	-fno-reorder-blocks-and-partition -fno-inline-functions -falign-functions=1 -falign-jumps=1
# Even at -Os, these three make code larger, and the inliner keeps functions that are not worth it.
GCC_SMALL := -fno-thread-jumps -fno-optimize-sibling-calls -fno-move-loop-invariants \
	--param=uninlined-function-insns=6 --param=large-stack-frame=1024
# Gives the flags $(1) back if the compiler and the linker take them in silence, and $(2) is true in C.
if_possible = $(if $(filter -O2,$(CFLAGS)),$(if $(shell echo '_Static_assert($(2), "");' | \
	$(CC) $(CFLAGS) $(LDFLAGS) $(1) -include features.h -shared -x c - -o /dev/null 2>&1),,$(1)))
# Asked once, and only if something is built.
LIB_TUNING = $(eval LIB_TUNING := $$(call if_possible,$(GCC_TUNING),1))$(LIB_TUNING)
# No older C library can load the result, so this is left to whoever gives LDFLAGS.
LIB_PACKING = $(if $(LDFLAGS),,$(call if_possible,-z pack-relative-relocs,__GLIBC_PREREQ(2, 36)))
$(LIB_OBJECTS): private ALL_CFLAGS += $(LIB_TUNING)
$(filter-out $(LIB_HOT),$(LIB_OBJECTS)): private ALL_CFLAGS += \
	$(if $(filter -O2,$(CFLAGS)),-Os) $(if $(LIB_TUNING),$(GCC_SMALL))

$(BUILD)/lib/$(SONAME): $(LIB_OBJECTS) lib/libbindery.map
	$(call say,LD,$@)
	$(CC) $(ALL_CFLAGS) $(LIB_TUNING) $(LDFLAGS) -shared -o $@ $(LIB_OBJECTS) \
		-Wl,-soname,$(SONAME),--version-script=lib/libbindery.map,--no-undefined-version \
		-Wl,-Bsymbolic-functions,-z,nodelete $(LIB_PACKING)

$(LIB_SHARED): $(BUILD)/lib/$(SONAME)
	ln -sf $(SONAME) $@

# One object, or a program that only uses the default context would link no entry point to open it.
# It holds machine code even under -flto, whose own format lasts for one version of the compiler.
$(BUILD)/lib/bindery.o: $(LIB_OBJECTS)
	$(call say,LD,$@)
	$(CC) $(CFLAGS) $(LIB_TUNING) -r -nostdlib -o $@ $^ \
		$(if $(filter -flto%,$(CFLAGS) $(LIB_TUNING)), \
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
