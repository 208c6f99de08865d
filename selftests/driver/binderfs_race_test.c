// SPDX-License-Identifier: GPL-2.0
/*
 * binderfs has had use-after-free bugs between adding, unlinking, closing and unmounting. These
 * race all four, for the debug kernel to judge, and then count what is left.
 */
#include <dirent.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mount.h>

#include "selftests/support/os/random.h"
#include "selftests/support/raw/binderfs.h"
#include "selftests/support/test.h"
#include "slow_harness.h"

#define RACERS 4
#define STEPS 400
#define MAX_DEVICES 5
#define OPTIONS "stats=global,max=" STRINGIFY(MAX_DEVICES)

static const char *const names[] = { "binder", "hwbinder", "vndbinder", "a", "b", "c", "d" };

static void allow(int error, int first, int second)
{
	if (error && error != first && error != second)
		FAIL("errno %d", error);
}

/* Swaps the device that a racer holds open, which may well be the last hold on its mount. */
static void reopen(int root, const char *name, int *held)
{
	const int fd = openat(root, name, O_RDWR | O_CLOEXEC);

	allow(error_of(fd), ENOENT, 0);
	if (fd < 0)
		return;
	allow(error_of(ioctl(fd, BINDER_SET_CONTEXT_MGR, 0)), EBUSY, 0);
	close(*held);
	*held = fd;
}

static void read_process_logs(int root)
{
	DIR *processes = fdopendir(openat(root, "binder_logs/proc", O_RDONLY | O_CLOEXEC));
	const struct dirent *entry;
	char text[256];

	CHECK(processes);
	while ((entry = readdir(processes))) {
		const int fd = openat(dirfd(processes), entry->d_name, O_RDONLY | O_CLOEXEC);

		allow(error_of(fd), ENOENT, 0);
		if (fd >= 0 && entry->d_type == DT_REG)
			CHECK(read(fd, text, sizeof(text)) >= 0);
		close(fd);
	}
	closedir(processes);
}

static void change_devices(int root, int control, int *held)
{
	struct binderfs_device answer;
	const char *name = ANY_OF(names);

	switch (below(8)) {
	case 0 ... 1:
		allow(request_device(control, name, &answer), EEXIST, ENOSPC);
		break;
	case 2 ... 3:
		reopen(root, name, held);
		break;
	case 4 ... 5:
		allow(error_of(unlinkat(root, name, 0)), ENOENT, 0);
		break;
	case 6:
		allow(error_of(renameat(root, name, root, ANY_OF(names))), ENOENT, 0);
		break;
	default:
		read_process_logs(root);
	}
}

static void race(const struct peer *parent, void *remounts)
{
	int held = -1;

	seed_random(getpid(), 0);
	peer_wait(parent);
	for (int step = 0; step < STEPS; step++) {
		const int root = open("fs", O_PATH | O_CLOEXEC);
		const int control = openat(root, "binder-control", O_RDONLY | O_CLOEXEC);

		if (*(const bool *)remounts && (control < 0 || one_in(16))) {
			allow(error_of(umount2("fs", MNT_DETACH)), EINVAL, 0);
			/* A rival may just have detached the mount point: EINVAL on 6.1. */
			allow(mount_binderfs("fs", OPTIONS), ENOENT, EINVAL);
		}
		if (control >= 0)
			change_devices(root, control, &held);
		close(control);
		close(root);
	}
}

static void run_racers(bool remounts)
{
	struct peer racers[RACERS];

	enter_private_mounts();
	CHECK_EQ(0, mount_binderfs("fs", OPTIONS));
	for (int i = 0; i < RACERS; i++)
		racers[i] = peer_start(race, &remounts);
	for (int i = 0; i < RACERS; i++)
		peer_signal(&racers[i]);
	for (int i = 0; i < RACERS; i++)
		peer_join(&racers[i]);
}

TEST(parallel_add_unlink_and_open_keep_the_count)
{
	run_racers(false);
	ASSERT_EQ(0, chdir("fs"));
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		allow(error_of(unlink(names[i])), ENOENT, 0);
	for (int i = 0; i <= MAX_DEVICES; i++)
		ASSERT_EQ(i < MAX_DEVICES ? 0 : ENOSPC, add_device(".", names[i]));
}

TEST(parallel_mount_add_unlink_open_and_unmount)
{
	run_racers(true);
	while (!umount("fs"))
		continue;
	ASSERT_EQ(EINVAL, errno);
	WAIT_UNTIL(!module_users());
}

TEST_HARNESS_MAIN
