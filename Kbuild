# SPDX-License-Identifier: GPL-2.0

# As binder_linux, it is a drop-in for the in-tree module: see docs/binderfs.md.
BINDERY_NAME ?= bindery
ifneq ($(words $(BINDERY_NAME))$(filter-out bindery binder_linux,$(BINDERY_NAME)),1)
$(error BINDERY_NAME must be bindery or binder_linux)
endif
bindery-drop-in := $(filter binder_linux,$(BINDERY_NAME))
# A built-in driver has those tracepoints' names already.
bindery-upstream-trace := $(if $(filter y,$(CONFIG_ANDROID_BINDER_IPC)),,$(bindery-drop-in))

obj-m := $(BINDERY_NAME).o

# A folder uses only those listed before it.
bindery-engine := $(addprefix driver/, \
	$(addprefix base/, alloc.o identity.o key_tree.o number_table.o page_copy.o pages.o \
		range_alloc.o wake.o) \
	$(addprefix core/, account.o caches.o call.o completion.o context.o discard.o extended_calls.o \
		freeze.o handle.o limits.o manager.o mapping.o node.o oneway.o passed_files.o poller.o \
		priority.o process.o process_lifetime.o queue.o reason.o shrinker.o thread.o \
		thread_lifetime.o transaction.o watch.o) \
	$(addprefix protocol/, ioctl.o read.o scatter.o send.o translate.o write.o))
$(BINDERY_NAME)-y := $(addprefix driver/, \
	$(addprefix inspect/, counters.o debugfs.o listeners.o netlink.o pids.o snapshot.o \
		state_files.o trace.o transaction_log.o $(if $(bindery-upstream-trace),upstream_trace.o) \
		view.o walk.o) \
	$(addprefix device/, binderfs.o binderfs_device.o binderfs_info.o binderfs_inode.o fops.o \
		names.o node_path.o numbered.o plain.o) \
	main.o)

# Like the scheduler, the lower folders are compiled as one unit, which is several times quicker and
# inlines across files. The checks that need an object for each file give BINDERY_APART=1.
ifdef BINDERY_APART
$(BINDERY_NAME)-y += $(bindery-engine)
else
CFLAGS_driver/main.o := $(patsubst %.o,-include $(src)/%.c,$(bindery-engine))
endif

ccflags-y := -I$(src) -I$(src)/driver -D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt'
ccflags-y += -std=gnu11 -include $(src)/driver/base/compat.h
ccflags-y += -DBINDERY_IS_DROP_IN=$(if $(bindery-drop-in),1,0)
ccflags-y += -DBINDERY_HAS_UPSTREAM_TRACE=$(if $(bindery-upstream-trace),1,0)
ccflags-y += $(if $(BINDERY_VERSION),-DBINDERY_VERSION='"$(BINDERY_VERSION)"')

# Stable and vendor kernels backport interfaces one at a time, so base/compat.h
# goes by what the target has and never by its version, and no probe implies
# another.
#
# bindery-search FILE,AWK-PROGRAM: "yes" if the program sets "found". A probe
# that cannot run must not pass for one that found nothing.
bindery-answer = $(if $(filter yes no,$(1)),$(filter yes,$(1)), \
	$(error Bindery cannot probe this kernel: awk failed on $(2)))
bindery-search = $(call bindery-answer,$(shell \
	awk '$(2) END { print found ? "yes" : "no" }' $(1)),$(1))

# bindery-declared NAME,WORDS,HEADER defines HAVE_NAME if one declaration has
# the words, which are a pattern for it with a space for all its punctuation.
bindery-declared = $(if $(strip $(call bindery-search,$(srctree)/include/linux/$(3), \
	BEGIN { RS = ";" } { gsub(/[^A-Za-z0-9_]+/, " "); if ((" " $$0 " ") ~ / $(2) /) found = 1 } \
	)),-DHAVE_$(1))

# bindery-exported NAME,SYMBOL does if the symbol is open to every module.
bindery-symbols := $(wildcard $(objtree)/Module.symvers)
bindery-exported = $(if $(strip $(call bindery-search,$(or $(bindery-symbols),/dev/null), \
	$$2 == "$(2)" && $$3 == "vmlinux" && NF == 4 { found = 1 })),-DHAVE_$(1))

# "make clean" reads this file without the kernel's configuration.
ifdef CONFIG_MODULES
ifeq ($(call bindery-declared,TASK,struct task_struct,sched.h),)
$(error Bindery cannot probe this kernel: awk finds no task_struct in $(srctree)/include/linux/sched.h)
endif
ifeq ($(and $(CONFIG_MMU),$(call bindery-declared,5_10,should_fail_usercopy,uaccess.h)),)
$(error Bindery needs Linux 5.10 or later with CONFIG_MMU, and cannot be built for $(KERNELRELEASE))
endif
ifeq ($(bindery-symbols),)
$(warning Bindery cannot probe this kernel's exports, because it has no Module.symvers: the \
	module will lack real-time inheritance and SELinux's binder rules)
endif

ccflags-y += $(call bindery-exported,ACTIVE_MEMCG,int_active_memcg)
ccflags-y += $(call bindery-exported,BINDER_LSM_HOOKS,security_binder_transaction)
ccflags-y += $(call bindery-exported,CAPABILITY_NOAUDIT,has_capability_noaudit)
ccflags-y += $(call bindery-exported,KASAN_POISON,kasan_poison)
ccflags-y += $(call bindery-exported,SCHED_SETATTR,sched_setattr_nocheck)

ccflags-y += $(call bindery-declared,RB_ADD,rb_add,rbtree.h)
ccflags-y += $(call bindery-declared,RB_FIND,rb_find,rbtree.h)
ccflags-y += $(call bindery-declared,RB_FIND_FIRST,rb_find_first,rbtree.h)

ccflags-y += $(call bindery-declared,CUSTOM_SLICE,custom_slice,sched.h)
ccflags-y += $(call bindery-declared,TASK_FREEZABLE,define TASK_FREEZABLE,sched.h)
ccflags-y += $(call bindery-declared,WAKE_ON_CURRENT_CPU,__wake_up_on_current_cpu,wait.h)

ccflags-y += $(call bindery-declared,KMAP_LOCAL,kmap_local_page,highmem.h)
ccflags-y += $(call bindery-declared,KMEMCG_PAGE_TYPE,define PG_kmemcg,page-flags.h)
ccflags-y += $(call bindery-declared,MEMCPY_TO_PAGE,void memcpy_to_page,highmem.h)
ccflags-y += $(call bindery-declared,MEMZERO_PAGE,void memzero_page,highmem.h)
ccflags-y += $(call bindery-declared,SHRINKER_ALLOC,shrinker_alloc,shrinker.h)
ccflags-y += $(call bindery-declared,SHRINKER_NAME,register_shrinker struct .* char,shrinker.h)
ccflags-y += $(call bindery-declared,VM_FLAGS_MOD,void vm_flags_mod,mm.h)

ccflags-y += $(call bindery-declared,D_MAKE_PERSISTENT,d_make_persistent,dcache.h)
ccflags-y += $(call bindery-declared,INODE_INIT_TS,simple_inode_init_ts,fs.h)
ccflags-y += $(call bindery-declared,INODE_SET_CTIME,inode_set_ctime_current,fs.h)
ccflags-y += $(call bindery-declared,LOOKUP_NOPERM,lookup_noperm,namei.h)
ccflags-y += $(call bindery-declared,RENAME_IDMAP,simple_rename struct mnt_idmap,fs.h)
ccflags-y += $(call bindery-declared,RENAME_USERNS,simple_rename struct user_namespace,fs.h)

ccflags-y += $(call bindery-declared,CURRENT_LSMBLOB,security_current_getlsmblob_subj,security.h)
ccflags-y += $(call bindery-declared,CURRENT_LSMPROP,security_current_getlsmprop_subj,security.h)
ccflags-y += $(call bindery-declared,CURRENT_SECID,security_current_getsecid_subj,security.h)
ccflags-y += $(call bindery-declared,TASK_SECID_SUBJ,security_task_getsecid_subj,security.h)
ccflags-y += $(call bindery-declared,LSM_CONTEXT,struct lsm_context,security.h)
ccflags-y += $(call bindery-declared,LSMCONTEXT,struct lsmcontext,security.h)
ccflags-y += $(call bindery-declared,SECCTX_LSMID,security_lsm(prop|blob)_to_secctx .* lsmid,security.h)
ccflags-y += $(call bindery-declared,SECID_IS_BLOB,security_secid_to_secctx struct lsmblob,security.h)
endif
