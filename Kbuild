# SPDX-License-Identifier: GPL-2.0

# As binder_linux, it is a drop-in for the in-tree module: see docs/binderfs.md.
BINDERY_NAME ?= bindery
ifneq ($(words $(BINDERY_NAME))$(filter-out bindery binder_linux,$(BINDERY_NAME)),1)
$(error BINDERY_NAME must be bindery or binder_linux)
endif
bindery-drop-in := $(filter binder_linux,$(BINDERY_NAME))

obj-m := $(BINDERY_NAME).o

# A folder uses only those listed before it.
$(BINDERY_NAME)-y := $(addprefix driver/, \
	$(addprefix base/, alloc.o identity.o key_tree.o number_table.o page_copy.o pages.o \
		range_alloc.o) \
	$(addprefix core/, account.o caches.o call.o completion.o context.o discard.o extended_calls.o \
		freeze.o handle.o limits.o manager.o mapping.o node.o oneway.o passed_files.o poller.o \
		priority.o process.o process_lifetime.o queue.o reason.o shrinker.o thread.o \
		thread_lifetime.o transaction.o watch.o) \
	$(addprefix protocol/, ioctl.o read.o scatter.o send.o translate.o write.o) \
	$(addprefix inspect/, counters.o debugfs.o listeners.o netlink.o snapshot.o state_files.o \
		trace.o transaction_log.o walk.o) \
	$(addprefix device/, binderfs.o binderfs_device.o binderfs_info.o binderfs_inode.o fops.o \
		names.o node_path.o numbered.o plain.o) \
	main.o)

ccflags-y := -I$(src) -I$(src)/driver -D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt'
ccflags-y += -DBINDERY_IS_DROP_IN=$(if $(bindery-drop-in),1,0)
ccflags-y += $(if $(BINDERY_VERSION),-DBINDERY_VERSION='"$(BINDERY_VERSION)"')

# Stable kernels backport interfaces, so base/compat.h goes by what the target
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
ccflags-y += $(call bindery-exported,KASAN_POISON,kasan_poison)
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
