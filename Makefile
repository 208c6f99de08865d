# SPDX-License-Identifier: MIT
# Kbuild has the module's own rules. Each directory's build.mk has the rest.

VERSION := 0.2.0
BUILD := build

# A guest kernel's name says if it is for another architecture.
architectures_of = $(shell bash -c '. scripts/common.sh; \
	for kernel in $(1); do architecture_of $$kernel; done')
CROSS := $(if $(KERNELS),$(call architectures_of,$(KERNELS)))
ifneq ($(CROSS),)
ifneq ($(words $(KERNELS)),1)
$(error A kernel for another architecture runs other binaries than the rest: name it alone)
endif
BUILD := build/$(CROSS)
CC := $(shell bash -c '. scripts/common.sh; triple_of $(CROSS)')-gcc
endif

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wmissing-prototypes -Wno-unused-parameter $(WERROR)
ALL_CPPFLAGS = -D_GNU_SOURCE -DBINDERY_VERSION='"$(VERSION)"' -I. -Ilib/include \
	-idirafter $(BUILD)/uapi $(CPPFLAGS)
ALL_CFLAGS = -std=gnu11 -pthread $(WARNINGS) $(CFLAGS)
HOST_UAPI = $(addprefix /usr/include/,linux asm-generic) \
	$(firstword $(wildcard /usr/include/$(shell uname -m)-linux-gnu/asm) /usr/include/asm)

ifneq ($(V),1)
.SILENT:
endif
say = printf '  %-7s %s\n' $(1) $(2)
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all module help clean FORCE

all: ## Build the library, the tools and the examples

MODULE_KDIR = $(or $(KDIR),/lib/modules/$(shell uname -r)/build)
module: ## Build bindery.ko for KDIR (default: the running kernel); loads nothing
	test -e $(MODULE_KDIR)/Makefile || { echo "There are no kernel headers in $(MODULE_KDIR):" \
		"install them, or give KDIR=. docs/install.md says how, for WSL too." >&2; exit 1; }
	$(MAKE) -C $(MODULE_KDIR) M=$(CURDIR) \
		$(if $(LLVM)$(findstring command,$(origin CC)),,$$(scripts/toolchain.sh $(MODULE_KDIR))) modules

clean: ## Remove what was built; the cache of kernels stays
	rm -rf build $(foreach name,bindery binder_linux,$(name).ko $(name).o $(name).mod*) \
		Module.symvers modules.order .*.cmd .*.o
	find driver \( -name '*.o' -o -name '.*.cmd' \) -delete

help: ## List the targets
	sed -n 's/^\([a-z-]*\):.*## /\1 /p' $(filter-out %.d,$(MAKEFILE_LIST)) | \
		while read -r target text; do printf '  %-18s %s\n' "$$target" "$$text"; done
	echo 'docs/testing.md has the variables: KERNELS, KDIR, IMAGE, DRIVER, FILTER and more.'

# For another compiler or version everything is built again, but not just to be installed. A program
# that the new one cannot build must not be left over.
# Debian's musl-gcc has no kernel headers: it borrows the host's, and none of glibc's.
$(BUILD)/compiler: $(if $(filter install,$(MAKECMDGOALS)),,FORCE)
	mkdir -p $(@D)
	echo '$(CC) $(VERSION)' | cmp -s - $@ || { rm -rf $(BUILD)/uapi $(BUILD)/bin && \
		mkdir $(BUILD)/uapi && { \
		$(CC) $(CPPFLAGS) $(CFLAGS) -E -include linux/types.h - </dev/null >/dev/null 2>&1 || \
		ln -s $(HOST_UAPI) $(BUILD)/uapi; } && echo '$(CC) $(VERSION)' >$@; }

$(BUILD)/%.o: %.c $(BUILD)/compiler
	$(call say,CC,$@)
	mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

define link
$(call say,LD,$@)
mkdir -p $(@D)
$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a %.so,$^) $(LDLIBS)
endef

define archive
$(call say,AR,$@)
rm -f $@
$(AR) rcs $@ $^
endef

-include lib/build.mk tools/build.mk packaging/build.mk
include selftests/build.mk
-include scripts/lint.mk
-include $(shell find $(BUILD) -name '*.d' -not -path '*/module/*' -not -path '*/deb/*' 2>/dev/null)
