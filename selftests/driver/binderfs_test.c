// SPDX-License-Identifier: GPL-2.0
/* binderfs, which Debian's in-tree module lacks. */
#include <dirent.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>

#include "selftests/support/raw/binderfs.h"
#include "selftests/support/test.h"

#define NEW_MOUNT "binder binder-control features hwbinder vndbinder"
#define MAX_DEVICES "/sys/module/bindery/parameters/max_devices"
#define SOME_USER 1000

static void start(const char *options)
{
	enter_private_mounts();
	CHECK_EQ(0, mount_binderfs("fs", options));
}

/* In order, separated by spaces, and valid until the next call. */
static const char *listing(const char *directory)
{
	static char text[4096];
	struct dirent **entries;
	const int count = scandir(directory, &entries, NULL, alphasort);
	size_t size = 0;

	CHECK(count >= 2);
	text[1] = '\0';
	for (int i = 0; i < count; i++) {
		if (entries[i]->d_name[0] != '.' && size < sizeof(text))
			size += snprintf(text + size, sizeof(text) - size, " %s",
					 entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	return text + 1;
}

static struct stat status_of(const char *path)
{
	struct stat status;

	CHECK_EQ(0, stat(path, &status));
	return status;
}

static int remount(const char *options)
{
	return error_of(mount(NULL, "fs", NULL, MS_REMOUNT, options));
}

/* Becomes root of a new user namespace, which has mounts of its own. */
static void enter_user_namespace(void)
{
	char uid_map[32], gid_map[32];

	(void)snprintf(uid_map, sizeof(uid_map), "0 %u 1", getuid());
	(void)snprintf(gid_map, sizeof(gid_map), "0 %u 1", getgid());
	CHECK_EQ(0, prctl(PR_SET_DUMPABLE, 1));
	CHECK_EQ(0, unshare(CLONE_NEWUSER));
	write_file("/proc/self/setgroups", "deny");
	write_file("/proc/self/uid_map", uid_map);
	write_file("/proc/self/gid_map", gid_map);
	enter_private_mounts();
}

static void become_user(uid_t id)
{
	CHECK_EQ(0, setgid(id));
	CHECK_EQ(0, setuid(id));
}

TEST(a_new_mount)
{
	struct statfs filesystem;

	start(NULL);
	ASSERT_STREQ(NEW_MOUNT, listing("fs"));
	ASSERT_EQ(S_IFDIR | 0755, status_of("fs").st_mode);
	ASSERT_EQ(3, status_of("fs").st_nlink);
	ASSERT_EQ(S_IFCHR | 0600, status_of("fs/binder-control").st_mode);
	ASSERT_EQ(S_IFCHR | 0600, status_of("fs/hwbinder").st_mode);
	ASSERT_NE(0, status_of("fs/hwbinder").st_mtime);
	ASSERT_EQ(0, statfs("fs", &filesystem));
	ASSERT_EQ(BINDERFS_SUPER_MAGIC, filesystem.f_type);
	call_manager("fs/binder", open_manager("fs/binder"));
}

TEST(features_read_as_present)
{
	static const char *const paths[] = {
		"fs/features/extended_error",
		"fs/features/freeze_notification",
		"fs/features/oneway_spam_detection",
		"fs/features/transaction_report",
	};
	char text[8];

	start(NULL);
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		read_file(paths[i], text, sizeof(text));
		ASSERT_STREQ("1\n", text);
		ASSERT_EQ(S_IFREG | 0444, status_of(paths[i]).st_mode);
		ASSERT_EQ(EPERM, error_of(unlink(paths[i])));
	}
}

TEST(an_added_device_works_and_has_the_number_given)
{
	struct binderfs_device answer;

	start(NULL);
	ASSERT_EQ(0, request_device(open_control("fs"), "mine", &answer));
	ASSERT_EQ(makedev(answer.major, answer.minor), status_of("fs/mine").st_rdev);
	ASSERT_NE(status_of("fs/binder").st_rdev, status_of("fs/mine").st_rdev);
	call_manager("fs/mine", open_manager("fs/mine"));

	/* The number is no way in for someone who cannot see the mount. */
	ASSERT_EQ(0, mknod("copy", S_IFCHR | 0600, status_of("fs/mine").st_rdev));
	ASSERT_EQ(ENXIO, error_of(open("copy", O_RDWR)));
}

TEST(a_refused_request_leaves_nothing)
{
	static const struct binderfs_device read_only = { .name = "unanswerable" };
	int control;

	start("max=4");
	control = open_control("fs");
	ASSERT_EQ(EEXIST, add_device("fs", "binder"));
	ASSERT_EQ(EEXIST, add_device("fs", "binder-control"));
	ASSERT_EQ(EEXIST, add_device("fs", "features"));
	ASSERT_EQ(EACCES, add_device("fs", ""));
	ASSERT_EQ(EACCES, add_device("fs", ".."));
	ASSERT_EQ(EACCES, add_device("fs", "features/mine"));
	ASSERT_EQ(EFAULT, error_of(ioctl(control, BINDER_CTL_ADD, BAD_ADDRESS)));
	ASSERT_EQ(EFAULT, error_of(ioctl(control, BINDER_CTL_ADD, &read_only)));
	ASSERT_EQ(EINVAL, error_of(ioctl(control, BINDER_VERSION, &control)));
	ASSERT_STREQ(NEW_MOUNT, listing("fs"));
	ASSERT_EQ(0, add_device("fs", "fourth"));
}

TEST(an_unterminated_name_is_cut)
{
	struct binderfs_device request;

	start(NULL);
	memset(&request, 'x', sizeof(request));
	ASSERT_EQ(0, ioctl(open_control("fs"), BINDER_CTL_ADD, &request));
	ASSERT_EQ(BINDERFS_MAX_NAME, strlen(request.name));
	ASSERT_EQ(0, chdir("fs"));
	ASSERT_FALSE(has_manager(request.name));
}

TEST(nothing_else_can_be_created)
{
	start(NULL);
	ASSERT_EQ(EACCES, error_of(creat("fs/file", 0600)));
	ASSERT_EQ(EPERM, error_of(mknod("fs/memory", S_IFCHR | 0600, makedev(1, 1))));
	ASSERT_EQ(EPERM, error_of(mkdir("fs/directory", 0700)));
	ASSERT_EQ(EPERM, error_of(symlink("binder", "fs/symlink")));
	ASSERT_EQ(EPERM, error_of(link("fs/binder", "fs/link")));
}

TEST(max_counts_a_device_until_its_last_close)
{
	struct endpoint *endpoint;

	start("max=3");
	ASSERT_TRUE(file_has("/proc/self/mounts", "max=3 "));
	ASSERT_EQ(ENOSPC, add_device("fs", "mine"));
	endpoint = endpoint_open_at("fs/binder", DEFAULT_MAP_SIZE);
	ASSERT_EQ(0, unlink("fs/binder"));
	ASSERT_EQ(ENOSPC, add_device("fs", "mine"));
	endpoint_close(endpoint);
	ASSERT_EQ(0, add_device("fs", "mine"));
}

TEST(a_remount_changes_max_but_not_stats)
{
	start("max=3");
	ASSERT_EQ(0, remount("max=4"));
	ASSERT_EQ(0, add_device("fs", "fourth"));
	ASSERT_EQ(0, remount("max=1"));
	ASSERT_EQ(ENOSPC, add_device("fs", "fifth"));
	ASSERT_EQ(EINVAL, remount("stats=global"));
}

TEST(bad_options_fail_the_mount)
{
	enter_private_mounts();
	ASSERT_EQ(ENOSPC, mount_binderfs("fs", "max=2"));
	ASSERT_EQ(EINVAL, mount_binderfs("fs", "max=1048577"));
	ASSERT_EQ(EINVAL, mount_binderfs("fs", "max=many"));
	ASSERT_EQ(EINVAL, mount_binderfs("fs", "stats=local"));
	ASSERT_EQ(EINVAL, mount_binderfs("fs", "colour=green"));
	ASSERT_EQ(0, mount_binderfs("fs", "max=1048576"));
}

TEST(a_renamed_device_keeps_its_context)
{
	struct endpoint *manager;

	start("max=3");
	manager = open_manager("fs/binder");
	ASSERT_EQ(0, rename("fs/binder", "fs/renamed"));
	call_manager("fs/renamed", manager);
	if (renameat2(AT_FDCWD, "fs/renamed", AT_FDCWD, "fs/hwbinder", RENAME_EXCHANGE)) {
		/* An old kernel refuses, so it takes three steps. */
		ASSERT_TRUE(errno == EINVAL && kernel_is_before(5, 16));
		ASSERT_EQ(0, rename("fs/hwbinder", "fs/aside"));
		ASSERT_EQ(0, rename("fs/renamed", "fs/hwbinder"));
		ASSERT_EQ(0, rename("fs/aside", "fs/renamed"));
	}
	call_manager("fs/hwbinder", manager);
	ASSERT_FALSE(has_manager("fs/renamed"));

	/* The device that it replaces is gone, which makes room. */
	ASSERT_EQ(0, rename("fs/hwbinder", "fs/vndbinder"));
	call_manager("fs/vndbinder", manager);
	ASSERT_EQ(0, add_device("fs", "binder"));
}

TEST(the_control_stays_and_so_do_devices_in_the_root)
{
	start(NULL);
	ASSERT_EQ(EPERM, error_of(unlink("fs/binder-control")));
	ASSERT_EQ(EPERM, error_of(rename("fs/binder-control", "fs/moved")));
	ASSERT_EQ(EPERM, error_of(rename("fs/binder", "fs/binder-control")));
	ASSERT_EQ(EPERM, error_of(rename("fs/binder", "fs/features/binder")));
	ASSERT_STREQ(NEW_MOUNT, listing("fs"));
}

TEST(chmod_and_chown_decide_who_opens)
{
	start(NULL);
	ASSERT_EQ(0, chmod("fs/binder", 0666));
	ASSERT_EQ(0, chown("fs/hwbinder", SOME_USER, SOME_USER));
	run_shrinkers();
	become_user(SOME_USER);
	ASSERT_FALSE(has_manager("fs/binder"));
	ASSERT_FALSE(has_manager("fs/hwbinder"));
	ASSERT_EQ(EACCES, error_of(open("fs/vndbinder", O_RDWR)));
	ASSERT_EQ(EACCES, error_of(open("fs/binder-control", O_RDONLY)));
	ASSERT_EQ(EACCES, error_of(unlink("fs/binder")));
}

TEST(open_devices_outlive_unlink_and_unmount)
{
	struct endpoint *manager, *client;

	start(NULL);
	manager = open_manager("fs/binder");
	client = endpoint_open_at("fs/binder", DEFAULT_MAP_SIZE);
	send_call(client, 0, NULL);
	ASSERT_EQ(0, unlink("fs/binder"));
	serve_call(manager);
	finish_call(client);

	ASSERT_EQ(0, add_device("fs", "binder"));
	ASSERT_FALSE(has_manager("fs/binder"));

	ASSERT_EQ(EBUSY, error_of(umount("fs")));
	ASSERT_EQ(0, umount2("fs", MNT_DETACH));
	round_trip(client, 0, manager);
}

TEST(mounts_cannot_see_each_other)
{
	struct endpoint *first, *second;

	start(NULL);
	ASSERT_EQ(0, mount_binderfs("other", NULL));
	ASSERT_EQ(0, add_device("fs", "mine"));
	ASSERT_STREQ(NEW_MOUNT, listing("other"));

	first = open_manager("fs/binder");
	ASSERT_FALSE(has_manager("other/binder"));
	ASSERT_FALSE(has_manager("fs/hwbinder"));
	ASSERT_FALSE(has_manager(DEFAULT_DEVICE));
	second = open_manager("other/binder");
	call_manager("other/binder", second);
	expect_nothing(first);
}

TEST(stats_global_adds_the_logs)
{
	static const char *const logs[] = { "state", "stats", "transactions" };

	start("stats=global");
	ASSERT_TRUE(file_has("/proc/self/mounts", "max=1048576,stats=global "));
	ASSERT_EQ(EINVAL, remount("max=9"));
	ASSERT_EQ(0, remount("max=9,stats=global"));
	ASSERT_EQ(0, add_device("fs", "two\nlines"));
	call_manager("fs/two\nlines", open_manager("fs/two\nlines"));
	ASSERT_FALSE(has_manager("fs/hwbinder"));

	ASSERT_EQ(0, chdir("fs/binder_logs"));
	for (size_t i = 0; i < ARRAY_SIZE(logs); i++)
		ASSERT_TRUE(file_has(logs[i], "binder "));
	ASSERT_TRUE(file_has("state", "context two\\x0alines\n"));
	ASSERT_TRUE(file_has("transaction_log", "two\\x0alines"));
	ASSERT_TRUE(file_has("failed_transaction_log", "hwbinder"));
}

TEST(a_process_has_a_log_while_it_has_a_device_open)
{
	struct endpoint *first, *second;
	char pid[16], padded[16];

	start("stats=global");
	(void)snprintf(pid, sizeof(pid), "%d", getpid());
	(void)snprintf(padded, sizeof(padded), "0%d", getpid());
	ASSERT_EQ(0, chdir("fs/binder_logs/proc"));
	ASSERT_EQ(ENOENT, error_of(access(pid, F_OK)));

	first = endpoint_open_at("../../hwbinder", 0);
	second = endpoint_open_at("/dev/vndbinder", 0);
	ASSERT_STREQ(pid, listing("."));
	ASSERT_TRUE(file_has(pid, "context hwbinder\n"));
	ASSERT_TRUE(file_has(pid, "context vndbinder\n"));
	ASSERT_EQ(status_of(pid).st_ino, status_of(pid).st_ino);
	ASSERT_EQ(ENOENT, error_of(access(padded, F_OK)));

	endpoint_close(first);
	endpoint_close(second);
	ASSERT_STREQ("", listing("."));
	ASSERT_EQ(ENOENT, error_of(access(pid, F_OK)));
}

TEST(a_rootless_mount)
{
	become_user(SOME_USER);
	ASSERT_EQ(EPERM, error_of(mount("binder", "/tmp", "binder", 0, NULL)));
	enter_user_namespace();
	ASSERT_EQ(0, mount_binderfs("fs", "stats=global"));
	ASSERT_EQ(0, add_device("fs", "mine"));
	ASSERT_EQ(0, status_of("fs/mine").st_uid);
	ASSERT_EQ(0, chmod("fs", 0700));
	call_manager("fs/mine", open_manager("fs/mine"));
	ASSERT_EQ(0, unlink("fs/mine"));
}

/* The limit is five, and a new mount takes four. */
static void use_up_devices(const struct peer *parent, void *user)
{
	become_user(*(const uid_t *)user);
	enter_user_namespace();
	CHECK_EQ(0, mount_binderfs("fs", NULL));
	CHECK_EQ(0, add_device("fs", "fifth"));
	CHECK_EQ(ENOSPC, add_device("fs", "sixth"));
	CHECK_EQ(0, unlink("fs/fifth"));
	CHECK_EQ(0, add_device("fs", "sixth"));
	enter_user_namespace();
	CHECK_EQ(ENOSPC, mount_binderfs("nested", NULL));
	peer_signal(parent);
	peer_wait(parent);
}

FIXTURE(five_devices_a_user)
{
	char old_limit[16];
};

FIXTURE_SETUP(five_devices_a_user)
{
	read_file(MAX_DEVICES, self->old_limit, sizeof(self->old_limit));
	write_file(MAX_DEVICES, "5");
}

FIXTURE_TEARDOWN_PARENT(five_devices_a_user)
{
	write_file(MAX_DEVICES, self->old_limit);
}

TEST_F(five_devices_a_user, binds_each_user_alone)
{
	uid_t users[] = { SOME_USER + 1, SOME_USER + 2 };
	struct peer peers[ARRAY_SIZE(users)];

	for (size_t i = 0; i < ARRAY_SIZE(users); i++) {
		peers[i] = peer_start(use_up_devices, &users[i]);
		peer_wait(&peers[i]);
	}
	start(NULL);
	ASSERT_EQ(0, mount_binderfs("other", NULL));
	for (size_t i = 0; i < ARRAY_SIZE(users); i++) {
		peer_signal(&peers[i]);
		peer_join(&peers[i]);
	}
}

TEST(devices_are_charged_to_the_cgroup_that_adds_them)
{
	const long count = 500;
	char text[32];

	start(NULL);
	ASSERT_EQ(0, mkdir("/sys/fs/cgroup/binderfs", 0755));
	enter_cgroup("binderfs");
	for (long i = 0; i < count; i++) {
		char name[BINDERFS_MAX_NAME + 1];

		(void)snprintf(name, sizeof(name), "%0*ld", BINDERFS_MAX_NAME, i);
		ASSERT_EQ(0, add_device("fs", name));
	}
	read_file("/sys/fs/cgroup/binderfs/memory.current", text, sizeof(text));
	enter_cgroup("");
	ASSERT_EQ(0, rmdir("/sys/fs/cgroup/binderfs"));
	/* The inode and the dentry alone come to less: the context has the name twice more. */
	ASSERT_GT(strtol(text, NULL, 10), count * 2000);
}

TEST_HARNESS_MAIN
