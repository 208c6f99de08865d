/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between kernels. The HAVE_ macros come from the probes in Kbuild. */
#ifndef BINDERY_COMPAT_H
#define BINDERY_COMPAT_H

#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/namei.h>
#include <linux/security.h>
#include <linux/shrinker.h>
#include <linux/slab.h>

#ifndef HAVE_VM_FLAGS_MOD
static inline void vm_flags_mod(struct vm_area_struct *vma, vm_flags_t set, vm_flags_t clear)
{
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
}
#endif

#ifdef HAVE_MNT_IDMAP
#define bindery_idmap mnt_idmap
#else
#define bindery_idmap user_namespace
#endif

#ifndef HAVE_INODE_INIT_TS
static inline void simple_inode_init_ts(struct inode *inode)
{
#ifdef HAVE_INODE_SET_CTIME
	inode->i_mtime = inode_set_ctime_current(inode);
#else
	inode->i_ctime = current_time(inode);
	inode->i_mtime = inode->i_ctime;
#endif
	inode->i_atime = inode->i_mtime;
}
#endif

/* Without persistent dentries, a file stays by a reference that unmounting must drop. */
#ifdef HAVE_D_MAKE_PERSISTENT
#define bindery_kill_persistent_super kill_anon_super
#else
#define bindery_kill_persistent_super kill_litter_super
#define d_make_persistent(dentry, inode) d_instantiate(dget(dentry), inode)
#define simple_start_creating bindery_start_creating
#define simple_done_creating bindery_done_creating

static inline struct dentry *bindery_start_creating(struct dentry *parent, const char *name)
{
	struct dentry *dentry;

	inode_lock(d_inode(parent));
#ifdef HAVE_LOOKUP_NOPERM
	dentry = lookup_noperm(&QSTR(name), parent);
#else
	dentry = lookup_one_len(name, parent, strlen(name));
#endif
	if (!IS_ERR(dentry) && d_really_is_positive(dentry)) {
		dput(dentry);
		dentry = ERR_PTR(-EEXIST);
	}
	if (IS_ERR(dentry))
		inode_unlock(d_inode(parent));
	return dentry;
}

static inline void bindery_done_creating(struct dentry *dentry)
{
	inode_unlock(d_inode(dentry->d_parent));
	dput(dentry);
}
#endif

#ifndef HAVE_SHRINKER_ALLOC
static inline struct shrinker *shrinker_alloc(unsigned int flags, const char *name)
{
	struct shrinker *shrinker = kzalloc(sizeof(*shrinker), GFP_KERNEL);

	if (shrinker) {
		shrinker->flags = flags;
		shrinker->seeks = DEFAULT_SEEKS;
	}
	return shrinker;
}

/* Unregistering is harmless if the shrinker was never registered. */
static inline void shrinker_free(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}
#endif

static inline int bindery_shrinker_register(struct shrinker *shrinker)
{
#ifdef HAVE_SHRINKER_ALLOC
	shrinker_register(shrinker);
	return 0;
#else
	return register_shrinker(shrinker, KBUILD_MODNAME);
#endif
}

/* Return: the time slice that @task chose, or zero for the default. */
static inline u64 bindery_custom_slice(const struct task_struct *task)
{
#ifdef HAVE_CUSTOM_SLICE
	return task->se.custom_slice ? task->se.slice : 0;
#else
	return 0;
#endif
}

/*
 * KASAN's helpers for caches of objects are not exported, but the function behind them is. Its
 * prototype and its mark for a freed object are private to mm/kasan.
 */
#if defined(CONFIG_KASAN_GENERIC) && defined(HAVE_KASAN_POISON)
void kasan_poison(const void *address, size_t size, u8 value, bool init);
#define bindery_kasan_poison(object, size, is_free) \
	kasan_poison(object, size, (is_free) ? 0xfb : 0, false)
#else
#define bindery_kasan_poison(object, size, is_free) do { } while (0)
#endif

/* Mainline does not export the hooks behind SELinux's binder rules. */
#ifdef HAVE_BINDER_LSM_HOOKS
#define BINDERY_HAS_LSM_HOOKS true
#else
#define BINDERY_HAS_LSM_HOOKS false
#define security_binder_set_context_mgr(manager) 0
#define security_binder_transaction(from, to) 0
#define security_binder_transfer_binder(from, to) 0
#define security_binder_transfer_file(from, to, file) 0
#endif

#ifndef HAVE_LSM_CONTEXT
struct lsm_context {
	char *context;
	u32 len;
};

#define security_release_secctx(text) security_release_secctx((text)->context, (text)->len)
#endif

/* Return: a negative errno, which is -EOPNOTSUPP if no security module labels the task. */
static inline int bindery_current_secctx(struct lsm_context *text)
{
#ifdef HAVE_LSM_PROP
	struct lsm_prop prop;

	security_current_getlsmprop_subj(&prop);
	if (!lsmprop_is_set(&prop))
		return -EOPNOTSUPP;
#if defined(HAVE_SECCTX_LSMID)
	return security_lsmprop_to_secctx(&prop, text, LSM_ID_UNDEF);
#elif defined(HAVE_LSM_CONTEXT)
	return security_lsmprop_to_secctx(&prop, text);
#else
	return security_lsmprop_to_secctx(&prop, &text->context, &text->len);
#endif
#else
	u32 secid;

	security_current_getsecid_subj(&secid);
	return secid ? security_secid_to_secctx(secid, &text->context, &text->len) : -EOPNOTSUPP;
#endif
}

#endif /* BINDERY_COMPAT_H */
