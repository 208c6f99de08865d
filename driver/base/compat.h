/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every difference between kernels. Kbuild puts this before each source file, and its probes define
 * the HAVE_ macros.
 */
#ifndef BINDERY_COMPAT_H
#define BINDERY_COMPAT_H

#include <linux/capability.h>
#include <linux/freezer.h>
#include <linux/fs.h>
#include <linux/highmem.h>
#include <linux/mm.h>
#include <linux/namei.h>
#include <linux/rbtree.h>
#include <linux/sched/mm.h>
#include <linux/security.h>
#include <linux/shrinker.h>
#include <linux/slab.h>
#include <linux/stddef.h>
#include <linux/string.h>

/* Before a loop of a few constant turns. clang needs no telling, and warns where it cannot obey. */
#ifdef CONFIG_CC_IS_CLANG
#define BINDERY_UNROLLED
#else
#define BINDERY_UNROLLED _Pragma("GCC unroll 9")
#endif

#ifndef struct_group
#define struct_group(name, ...) union { struct { __VA_ARGS__ } name; struct { __VA_ARGS__ }; }
#endif

#ifndef HAVE_RB_ADD
static inline void rb_add(struct rb_node *entry, struct rb_root *tree,
			  bool (*is_less)(struct rb_node *, const struct rb_node *))
{
	struct rb_node **place, *above = NULL;

	for (place = &tree->rb_node; *place;
	     place = is_less(entry, above) ? &above->rb_left : &above->rb_right)
		above = *place;
	rb_link_node(entry, above, place);
	rb_insert_color(entry, tree);
}
#endif

#ifndef HAVE_RB_FIND_FIRST
static inline struct rb_node *rb_find_first(const void *key, const struct rb_root *tree,
					    int (*compare)(const void *, const struct rb_node *))
{
	struct rb_node *first = NULL;
	int order;

	for (struct rb_node *at = tree->rb_node; at; at = order > 0 ? at->rb_right : at->rb_left) {
		order = compare(key, at);
		if (!order)
			first = at;
	}
	return first;
}
#endif

#ifndef HAVE_RB_FIND
#define rb_find rb_find_first
#endif

/* Sleeps in a state that includes TASK_FREEZABLE. */
#ifdef HAVE_TASK_FREEZABLE
#define bindery_freezable_schedule schedule
#else
#define TASK_FREEZABLE 0
#define bindery_freezable_schedule freezable_schedule
#endif

/* The value is private to the scheduler. selftests/driver/handoff_test.c fails if it changes. */
#ifdef HAVE_WAKE_ON_CURRENT_CPU
#define BINDERY_WF_CURRENT_CPU 0x40
#else
#define BINDERY_WF_CURRENT_CPU 0
#endif

/* Without it, a sleeper gets its caller's nice value in advance only within its RLIMIT_NICE. */
#ifndef HAVE_CAPABILITY_NOAUDIT
#define has_capability_noaudit(task, capability) false
#endif

#ifdef HAVE_SCHED_SETATTR
#define BINDERY_CAN_SET_POLICY true
#else
#define BINDERY_CAN_SET_POLICY false
#define sched_setattr_nocheck(task, attr) ((void)(attr), -EOPNOTSUPP)
#endif

/* The kernel's has a branch for interrupts, which no module can link. The driver runs in none. */
#if defined(CONFIG_MEMCG) && !defined(HAVE_ACTIVE_MEMCG)
#define set_active_memcg bindery_set_active_memcg

static inline struct mem_cgroup *bindery_set_active_memcg(struct mem_cgroup *memcg)
{
	swap(current->active_memcg, memcg);
	return memcg;
}
#endif

/* Where a charged page is marked in its map count, mapping it would fail with SIGBUS. */
static inline gfp_t bindery_mappable(gfp_t flags)
{
#ifdef HAVE_KMEMCG_PAGE_TYPE
	flags &= ~__GFP_ACCOUNT;
#endif
	return flags;
}

/* Not kmap_atomic(), because a copy from userspace may sleep. */
#ifndef HAVE_KMAP_LOCAL
#define kmap_local_page kmap
#define kunmap_local(address) kunmap(kmap_to_page(address))
#endif

#ifndef HAVE_MEMCPY_TO_PAGE
static inline void memcpy_to_page(struct page *page, size_t start, const char *source, size_t size)
{
	memcpy(kmap(page) + start, source, size);
	kunmap(page);
	flush_dcache_page(page);
}
#endif

#ifndef HAVE_MEMZERO_PAGE
#define memzero_page zero_user
#endif

#ifndef HAVE_VM_FLAGS_MOD
static inline void vm_flags_mod(struct vm_area_struct *vma, vm_flags_t set, vm_flags_t clear)
{
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
}
#endif

/* The first parameters of a rename: "idmap", where there is one, and then @next. */
#if defined(HAVE_RENAME_IDMAP)
#define BINDERY_IDMAP_AND(next) struct mnt_idmap *idmap, next
#elif defined(HAVE_RENAME_USERNS)
#define BINDERY_IDMAP_AND(next) struct user_namespace *idmap, next
#else
#define BINDERY_IDMAP_AND(next) next
#define simple_rename(idmap, ...) simple_rename(__VA_ARGS__)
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
#elif defined(HAVE_SHRINKER_NAME)
	return register_shrinker(shrinker, KBUILD_MODNAME);
#else
	return register_shrinker(shrinker);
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
#define security_binder_set_context_mgr(manager) ((void)(manager), 0)
#define security_binder_transaction(from, to) ((void)(from), (void)(to), 0)
#define security_binder_transfer_binder(from, to) ((void)(from), (void)(to), 0)
#define security_binder_transfer_file(from, to, file) ((void)(from), (void)(to), (void)(file), 0)
#endif

/* Ubuntu's kernels have drafts of mainline's stacking of security modules, under other names. */
#if defined(HAVE_LSMCONTEXT) && !defined(HAVE_LSM_CONTEXT)
#define lsm_context lsmcontext
#endif

#if defined(HAVE_CURRENT_LSMBLOB) && !defined(HAVE_CURRENT_LSMPROP)
#define lsm_prop lsmblob
#define lsmprop_is_set lsmblob_is_set
#define security_current_getlsmprop_subj security_current_getlsmblob_subj
#define security_lsmprop_to_secctx security_lsmblob_to_secctx
#endif

/* The arguments that receive a label. */
#if defined(HAVE_LSM_CONTEXT) || defined(HAVE_LSMCONTEXT)
#define BINDERY_SECCTX(text) (text)
#define bindery_release_secctx security_release_secctx
#else
struct lsm_context {
	char *context;
	u32 len;
};

#define BINDERY_SECCTX(text) &(text)->context, &(text)->len
#define bindery_release_secctx(text) security_release_secctx((text)->context, (text)->len)
#endif

#if defined(HAVE_CURRENT_SECID)
#define bindery_current_secid security_current_getsecid_subj
#elif defined(HAVE_TASK_SECID_SUBJ)
#define bindery_current_secid(secid) security_task_getsecid_subj(current, secid)
#else
#define bindery_current_secid(secid) security_task_getsecid(current, secid)
#endif

/* Return: a negative errno, which is -EOPNOTSUPP if no security module labels the task. */
static inline int bindery_current_secctx(struct lsm_context *text)
{
#if defined(HAVE_CURRENT_LSMPROP) || defined(HAVE_CURRENT_LSMBLOB)
	struct lsm_prop prop;

	security_current_getlsmprop_subj(&prop);
	if (!lsmprop_is_set(&prop))
		return -EOPNOTSUPP;
#ifdef HAVE_SECCTX_LSMID
	return security_lsmprop_to_secctx(&prop, BINDERY_SECCTX(text), LSM_ID_UNDEF);
#else
	return security_lsmprop_to_secctx(&prop, BINDERY_SECCTX(text));
#endif
#elif defined(HAVE_SECID_IS_BLOB)
	struct lsmblob blob;

	bindery_current_secid(&blob);
	if (!lsmblob_is_set(&blob))
		return -EOPNOTSUPP;
	/* Not the module that the task has chosen to see: that would let it choose its label. */
	return security_secid_to_secctx(&blob, BINDERY_SECCTX(text), LSMBLOB_FIRST);
#else
	u32 secid;

	bindery_current_secid(&secid);
	return secid ? security_secid_to_secctx(secid, BINDERY_SECCTX(text)) : -EOPNOTSUPP;
#endif
}

#endif /* BINDERY_COMPAT_H */
