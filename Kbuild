# SPDX-License-Identifier: GPL-2.0

obj-m := bindery.o

bindery-y := $(addprefix driver/, \
	binderfs.o binderfs_device.o binderfs_info.o \
	buffer.o call.o command.o context.o debugfs.o descriptors.o device.o failure.o file.o \
	freeze.o handle.o identity.o limits.o log.o main.o mapping.o memory.o netlink.o node.o \
	objects.o oneway.o priority.o process.o queue.o range.o read.o report.o result.o \
	scatter.o send.o shrinker.o snapshot.o stats.o table.o thread.o trace.o transaction.o walk.o \
	watch.o)

ccflags-y := -I$(src) -D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt'

# Stable kernels backport interfaces, so driver/compat.h goes by what the target
# has and never by its version. Each probe defines HAVE_<name> if it finds the
# pattern, which in a header may span lines. An export counts if it is open to
# every module.
bindery-declared = $(shell grep -qswzE '$(2)' $(srctree)/include/linux/$(3) && echo -DHAVE_$(1))
bindery-exported = $(shell grep -qswE '$(2)\s+vmlinux\s+\w+\s*$$' $(objtree)/Module.symvers && \
		     echo -DHAVE_$(1))

# "make clean" reads this file without the kernel's configuration.
ifdef CONFIG_MODULES
ifeq ($(and $(CONFIG_MMU),$(call bindery-declared,FREEZABLE,TASK_FREEZABLE,sched.h)),)
$(error Bindery needs Linux 6.1 or later with CONFIG_MMU, and cannot be built for $(KERNELRELEASE))
endif
endif

ccflags-y += $(call bindery-exported,BINDER_LSM_HOOKS,security_binder_transaction)
ccflags-y += $(call bindery-declared,D_MAKE_PERSISTENT,d_make_persistent,dcache.h)
ccflags-y += $(call bindery-declared,LOOKUP_NOPERM,lookup_noperm,namei.h)
ccflags-y += $(call bindery-declared,MNT_IDMAP,simple_rename.struct mnt_idmap,fs.h)
ccflags-y += $(call bindery-declared,INODE_INIT_TS,simple_inode_init_ts,fs.h)
ccflags-y += $(call bindery-declared,INODE_SET_CTIME,inode_set_ctime_current,fs.h)
ccflags-y += $(call bindery-declared,SHRINKER_ALLOC,shrinker_alloc,shrinker.h)
ccflags-y += $(call bindery-declared,CUSTOM_SLICE,custom_slice,sched.h)
ccflags-y += $(call bindery-declared,VM_FLAGS_MOD,vm_flags_mod,mm.h)
ccflags-y += $(call bindery-declared,LSM_PROP,security_current_getlsmprop_subj,security.h)
ccflags-y += $(call bindery-declared,LSM_CONTEXT,struct lsm_context,security.h)
ccflags-y += $(call bindery-declared,SECCTX_LSMID,security_lsmprop_to_secctx[^;]*lsmid,security.h)
