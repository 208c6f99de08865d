# SPDX-License-Identifier: GPL-2.0

obj-m := bindery.o

bindery-y := $(addprefix driver/, \
	buffer.o call.o command.o context.o debugfs.o descriptors.o device.o failure.o file.o \
	freeze.o handle.o identity.o limits.o log.o main.o mapping.o memory.o netlink.o node.o \
	objects.o oneway.o priority.o process.o queue.o range.o read.o report.o result.o \
	scatter.o send.o shrinker.o snapshot.o stats.o thread.o trace.o transaction.o walk.o \
	watch.o)

ccflags-y := -I$(src) -D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt'

# Stable kernels backport interfaces, so driver/compat.h goes by what the target
# has and never by its version. Each probe defines HAVE_<name> if it finds the word.
bindery-probe = $(shell grep -qsw '$(2)' $(3) && echo -DHAVE_$(1))
bindery-declared = $(call bindery-probe,$(1),$(2),$(srctree)/include/linux/$(3))
bindery-exported = $(call bindery-probe,$(1),$(2),$(objtree)/Module.symvers)

ccflags-y += $(call bindery-exported,BINDER_LSM_HOOKS,security_binder_transaction)
ccflags-y += $(call bindery-declared,SHRINKER_ALLOC,shrinker_alloc,shrinker.h)
ccflags-y += $(call bindery-declared,VM_FLAGS_MOD,vm_flags_mod,mm.h)
